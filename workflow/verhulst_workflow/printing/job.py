"""The job of the rules `pdf` and `slides`."""

import sys
from pathlib import Path

from verhulst import InputError
from verhulst_workflow.printing import articles, slides
from verhulst_workflow.printing.chapter import Chapter

_EDITIONS = {"pdf": articles.build, "slides": slides.build}


def typeset(edition: str, target: Path, executed: dict[str, Path], made_by: str) -> None:
    """A fault in a notebook's words ends the job with one message."""
    chapters = [Chapter.read(key, file) for key, file in executed.items()]
    try:
        _EDITIONS[edition](target, chapters, made_by)
    except InputError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    job = globals()["snakemake"]
    typeset(
        job.rule,
        Path("build", job.rule),
        dict(zip(job.params.chapters, map(Path, job.input.chapters), strict=True)),
        job.params.version,
    )
