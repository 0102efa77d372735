"""Generated drawings, and the training of the face network on them."""
