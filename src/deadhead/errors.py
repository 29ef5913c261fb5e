"""The one error that users are meant to see."""


class InputError(ValueError):
    """The input or the options can't be used. The message says where, and how to cure it."""
