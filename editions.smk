"""./run book, pdf, slides and course: the editions for readers, teachers and students."""

from verhulst._pipeline.version import version

ARTICLES = [f"build/pdf/{key}.pdf" for key in JOBS]
CLASSES = [key for key, job in JOBS.items() if settings.cells_tagged(job["file"], "slides")]
TEMPLATES = sorted(Path(verhulst.__file__).parent.rglob("*.typ"))
PRINT = LOGGED + "verhulst._pipeline.printing "
# The book links to the PDFs only if they have been asked for, now or before. Then it keeps them up to date.
LINKED = ARTICLES if "pdf" in sys.argv or Path("build/pdf/book.pdf").exists() else []


def chapters(keys):
    return [f"{key}={EXECUTED[key]}" for key in keys]


rule book:
    input:
        chapters=EXECUTED.values(),
        articles=LINKED,
        ledger=rules.ledger.output,
        pages=["data/README.md", "lib/README.md", *sorted(Path("docs").rglob("*.*"))],
    # Not the folder itself, which Snakemake would delete before a build that may fail.
    output: touch("build/book/.built")
    log: "build/logs/book.log"
    shell: LOGGED + "verhulst._pipeline.book build/book {input.chapters:q} {input.articles:q}"


rule pdf:
    input: EXECUTED.values(), TEMPLATES
    output: [update(file) for file in [*ARTICLES, "build/pdf/book.pdf"]]
    log: "build/logs/pdf.log"
    params: chapters=chapters(JOBS), version=lambda wildcards: version(verhulst.__version__)
    shell: PRINT + "pdf build/pdf {params.version:q} {params.chapters:q}"


rule slides:
    input: [EXECUTED[key] for key in CLASSES], TEMPLATES
    output: [update(f"build/slides/{key}.pdf") for key in CLASSES]
    log: "build/logs/slides.log"
    params: chapters=chapters(CLASSES), version=lambda wildcards: version(verhulst.__version__)
    shell: PRINT + "slides build/slides {params.version:q} {params.chapters:q}"


rule course:
    input:
        notebooks=[job["file"] for job in JOBS.values()],
        data=sorted(Path("data").rglob("*.*")),
        library=LIBRARY,
        packages=sorted(Path().glob("pyproject.toml")),
    output: directory("build/course")
    log: "build/logs/course.log"
    shell: LOGGED + "verhulst._pipeline.course {output:q} {input.notebooks:q}"
