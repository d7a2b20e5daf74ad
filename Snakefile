"""data/ -> notebooks -> figures/. Start it with ./run; config.yaml lists the notebooks."""


configfile: "config.yaml"


# Checks config.yaml, and names what the other rules share.
include: "workflow/rules/common.smk"


# ./run: every notebook, and the ledger of the papers' numbers.
rule all:
    input:
        EXECUTED.values(),
        "figures/claims.csv",
        "figures/claims.png",
        "build/figures/claims.pdf",


# ./run batista, and so for each notebook; ./run ledger; ./run store
include: "workflow/rules/notebooks.smk"
# ./run book, pdf, slides, course and archive
include: "workflow/rules/editions.smk"
# ./run world and calibration, the only jobs that download data
include: "workflow/rules/world.smk"
# ./run first_waves, and so for each experiment; ./run try
include: "workflow/rules/experiments.smk"
