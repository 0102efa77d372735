"""The search for the scene that explains the ink best."""
