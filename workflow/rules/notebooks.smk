"""A rule for each notebook in config.yaml, which also runs its supplement, and what is made of their results."""

PAPERS = [key for key in JOBS if Path(f"data/published/{key}.csv").exists()]
LEDGERS = [f"figures/{key}/claims.csv" for key in PAPERS]
LONGEST = {"hindsight", "pelinovsky2020", "postnikov"}  # these start first, so that no core idles at the end
NAMED = [key for key in JOBS if key in sys.argv]


def inputs_of(key):
    job = JOBS[key]
    notebooks = [job["file"], *job["supplement"]]
    guessed = [file for notebook in notebooks for file in declared.guessed(notebook)]
    return by_content(key, [*notebooks, *job["data"]], [*guessed, *LIBRARY], job["parameters"])


def for_the_report(key):
    """A notebook's files are known only once it has run, so they join Snakemake's report as inputs of its rule."""
    return [report(file, **how) for file, how in report_pages.results_of(key).items()] if IS_REPORT else []


def settings_of(key):
    return report_pages.parameters_of(key) if IS_REPORT else JOBS[key]["parameters"]


for key, job in JOBS.items():

    rule:
        name: key
        input: unpack(lambda wildcards, key=key: inputs_of(key)), results=for_the_report(key)
        # Not the figures, which Snakemake would delete before a job that may fail. The receipt lists them.
        output: EXECUTED[key]
        log: f"build/logs/{key}.log"
        priority: int(key in LONGEST)
        # Functions, or Snakemake would take braces in a user's text for wildcards.
        params:
            notebook=lambda wildcards, job=job: job["file"].as_posix(),
            settings=lambda wildcards, key=key: settings_of(key),
        script: "../scripts/run_notebook.py"


def of_the_ledger(file):
    # Without update(), Snakemake would delete it first, and there would be nothing to compare with.
    return report(update(file), **report_pages.ledger(file, PAPERS)) if IS_REPORT else update(file)


rule ledger:
    localrule: True
    input:
        unpack(lambda wildcards: by_content("ledger", ["data/papers.csv"], LEDGERS + LIBRARY + WORKFLOW, PAPERS)),
        runs=[EXECUTED[key] for key in PAPERS],
    output:
        table=of_the_ledger("figures/claims.csv"),
        picture=of_the_ledger("figures/claims.png"),
        vector="build/figures/claims.pdf",
    params: settings=PAPERS
    script: "../scripts/ledger.py"


rule store:
    """Add the fresh outputs to notebooks/, where nbval holds later runs to them: to all, or to those that are named."""
    localrule: True
    input:
        unpack(lambda wildcards: by_content("store", [], [])),
        runs=[EXECUTED[key] for key in NAMED] or rules.all.input,
    params:
        runs=lambda wildcards: [(EXECUTED[key], JOBS[key]["file"], JOBS[key]["parameters"]) for key in NAMED or JOBS]
    script: "../scripts/store.py"
