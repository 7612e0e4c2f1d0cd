"""The error for bad input."""


class InputError(ValueError):
    """The input cannot be used. The message names the place and the cause."""
