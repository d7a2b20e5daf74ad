"""A rule for each notebook in config.yaml, which also runs its supplement, and what is made of their results."""

from verhulst_workflow.notebooks import forget_if_incomplete

PAPERS = [key for key in JOBS if Path(f"data/published/{key}.csv").exists()]
LONGEST = {"hindsight", "pelinovsky2020", "postnikov"}  # these start first, so that no core idles at the end


for key, job in JOBS.items():
    forget_if_incomplete(EXECUTED[key])

    rule:
        name: key
        input: notebook=job["file"], supplement=job["supplement"], data=job["data"], library=LIBRARY
        output: EXECUTED[key]
        log: f"build/logs/{key}.log"
        priority: int(key in LONGEST)
        # A function, or Snakemake would take braces in a user's text for wildcards.
        params: settings=lambda wildcards, job=job: job["parameters"]
        script: "../verhulst_workflow/job.py"


rule ledger:
    input: [EXECUTED[key] for key in PAPERS], sorted(Path("data").glob("papers.csv"))
    # Without update(), Snakemake would delete them first, and there would be nothing to compare with.
    output:
        table=update("figures/claims.csv"),
        picture=update("figures/claims.png"),
        vector="build/figures/claims.pdf",
    params: papers=PAPERS
    script: "../verhulst_workflow/ledger.py"


rule store:
    """Copy the fresh outputs into notebooks/, where nbval holds later runs to them."""
    input: rules.all.input
    params: notebooks=lambda wildcards: [(EXECUTED[key], job["file"], job["parameters"]) for key, job in JOBS.items()]
    script: "../verhulst_workflow/storing.py"
