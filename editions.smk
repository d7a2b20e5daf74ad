"""./run book and ./run course: the editions for readers and for students."""


rule book:
    input:
        chapters=EXECUTED.values(),
        ledger=rules.ledger.output,
        pages=["data/README.md", "lib/README.md", *sorted(Path("docs").rglob("*.*"))],
    # Not the folder itself, which Snakemake would delete before a build that may fail.
    output: touch("build/book/.built")
    log: "build/logs/book.log"
    shell: LOGGED + "verhulst._pipeline.book build/book {input.chapters:q}"


rule course:
    input:
        notebooks=[job["file"] for job in JOBS.values()],
        data=sorted(Path("data").rglob("*.*")),
        library=LIBRARY,
    output: directory("build/course")
    log: "build/logs/course.log"
    shell: LOGGED + "verhulst._pipeline.course {output:q} {input.notebooks:q}"
