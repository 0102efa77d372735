"""The unseen back of an object whose hidden lines were left out."""
