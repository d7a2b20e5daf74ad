"""Refusals that a flag settles, as against those for which the file must be corrected."""

from collections.abc import Iterable

from verhulst import InputError


class AmbiguousError(InputError):
    """The file could be read in more than one way.

    `argument` names the argument of `read_counts` that settles it. Where the message offers a choice
    of two, it is the first. The class is internal: `read_counts` passes it on as a plain `InputError`.
    `regions` are the names of the series to choose from, if each could be given as the region.
    """

    def __init__(self, message: str, *, argument: str, regions: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.argument = argument
        self.regions = list(regions)


class AmbiguousDateOrderError(AmbiguousError):
    """Every date could have its day or its month first. More dates from the same file may show which."""

    def __init__(self, message: str) -> None:
        super().__init__(message, argument="dayfirst")
