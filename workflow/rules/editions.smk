"""./run book, pdf, slides, course and archive: the editions for readers, teachers, students and referees."""

from verhulst_workflow.pipeline.parameters import cells_tagged
from verhulst_workflow.pipeline.provenance import version

ARTICLES = [f"build/pdf/{key}.pdf" for key in JOBS]
CLASSES = [key for key, job in JOBS.items() if cells_tagged(job["file"], "slides")]
# The book links to the PDFs only if they have been asked for, now or before. Then it keeps them up to date.
LINKED = ARTICLES if "pdf" in sys.argv or Path("build/pdf/book.pdf").exists() else []
NOTEBOOKS = [job["file"].as_posix() for job in JOBS.values()]
SUPPLEMENTS = [file for job in JOBS.values() for file in job["supplement"]]
CODE = [*LIBRARY, *layout.sources(layout.PACKAGE), *WORKFLOW, "pyproject.toml", "LICENSE"]
CHAPTERS = [
    dict(key=key, notebook=job["file"], executed=job["executed"], parameters=job["defaults"] | job["parameters"])
    for key, job in JOBS.items()
]


def for_students():
    notebooks = [*map(Path, NOTEBOOKS), *SUPPLEMENTS]
    return [*notebooks, *declared.public_with(notebooks)]


def for_readers():
    return [*for_students(), "lib/README.md", *sorted(Path("docs").rglob("*.*"))]


def for_referees():
    return declared.public(file for job in JOBS.values() for file in job["data"])


def title_page(chapters):
    return {"chapters": chapters, "version": version(verhulst.__version__)}


rule book:
    input:
        unpack(lambda wildcards: by_content("book", for_readers(), CODE, CHAPTERS)),
        chapters=EXECUTED.values(),
        articles=LINKED,
        ledger=rules.ledger.output,
    # Not the folder itself, which Snakemake would delete with all that a user has put there.
    output: touch("build/book/.built")
    params: settings=lambda wildcards: CHAPTERS
    script: "../scripts/book.py"


rule pdf:
    input:
        unpack(lambda wildcards: by_content("pdf", [], WORKFLOW, title_page(list(JOBS)))),
        chapters=EXECUTED.values(),
    output: [update(file) for file in [*ARTICLES, "build/pdf/book.pdf"]]
    params: settings=lambda wildcards: title_page(list(JOBS))
    script: "../scripts/typeset.py"


rule slides:
    input:
        unpack(lambda wildcards: by_content("slides", [], WORKFLOW, title_page(CLASSES))),
        chapters=[EXECUTED[key] for key in CLASSES],
    output: [update(f"build/slides/{key}.pdf") for key in CLASSES]
    params: settings=lambda wildcards: title_page(CLASSES)
    script: "../scripts/typeset.py"


rule course:
    localrule: True
    input: unpack(lambda wildcards: by_content("course", for_students(), CODE, NOTEBOOKS))
    output: touch("build/course/.built")
    params: settings=lambda wildcards: NOTEBOOKS
    script: "../scripts/course.py"


use rule course as course_week with:
    input: unpack(lambda wildcards: by_content(f"course_week/{wildcards.week}", for_students(), CODE, NOTEBOOKS))
    output: touch(r"build/course-{week,\d+}/.built")


rule archive:
    localrule: True
    input:
        unpack(lambda wildcards: by_content("archive", for_referees(), [*CODE, "config.yaml", "CITATION.cff"])),
        results=rules.all.input,
    output: update("build/archive.zip")
    params: executed=EXECUTED, data=lambda wildcards: for_referees()
    script: "../scripts/archive.py"
