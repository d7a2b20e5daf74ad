"""The one error that bad input raises."""


class InputError(ValueError):
    """A file, series or setting that cannot be used. The message names the cause and the cure."""

    __module__ = "verhulst"  # so that a traceback shows the name by which it is caught
