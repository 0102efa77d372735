"""The changes to a scene that the ink suggests, one kind of evidence a file."""
