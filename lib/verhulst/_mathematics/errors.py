"""The one error that bad input raises."""


class InputError(ValueError):
    """A file, series or setting that cannot be used. The message names the cause and the cure."""
