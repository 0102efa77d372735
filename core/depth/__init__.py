"""Give a drawing its depth."""
