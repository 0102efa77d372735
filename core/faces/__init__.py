"""Find faces: in wireframes, where depth is known, and in drawings, where it is not."""
