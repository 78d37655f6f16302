"""Pure calculations on numpy and scipy, importable with no Django."""

__all__ = ["InvalidInput"]


class InvalidInput(ValueError):
    """The data or settings cannot be scored. The message names the place and the cause."""
