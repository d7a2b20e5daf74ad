"""The job of the rules `pdf` and `slides`."""

from pathlib import Path

from verhulst_workflow.printing import articles, slides
from verhulst_workflow.printing.chapter import Chapter
from verhulst_workflow.receipts import signing

_EDITIONS = {"pdf": articles.build, "slides": slides.build}


def typeset(edition: str, target: Path, executed: dict[str, Path], made_by: str) -> None:
    chapters = [Chapter.read(key, file) for key, file in executed.items()]
    _EDITIONS[edition](target, chapters, made_by)


if __name__ == "__main__":
    job = globals()["snakemake"]
    with signing(job):
        executed = dict(zip(job.params.settings["chapters"], map(Path, job.input.chapters), strict=True))
        typeset(job.rule, Path("build", job.rule), executed, job.params.settings["version"])
