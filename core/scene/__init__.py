"""Parts, the ties between them, and how a scene of them is drawn, priced and fitted to the ink."""
