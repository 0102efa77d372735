"""What the core raises. Valid input that has no solid is a failed `Result`, not an error."""


class LineliftError(Exception):
    """Base of every error that Linelift raises on purpose."""


class InputError(LineliftError, ValueError):
    """Malformed input or settings. The text names the cause and the place."""


class Cancelled(LineliftError):
    """Raise this from a progress callback to stop the work."""
