"""Typeset the articles or the slides, as the rule is `pdf` or `slides`."""

from pathlib import Path
from typing import Any

from verhulst_workflow.editions.printing import articles, slides
from verhulst_workflow.editions.printing.chapter import Chapter
from verhulst_workflow.pipeline.receipts import signing

snakemake: Any

with signing(snakemake):
    settings = snakemake.params.settings
    chapters = list(map(Chapter.read, settings["chapters"], map(Path, snakemake.input.chapters)))
    build = articles.build if snakemake.rule == "pdf" else slides.build
    build(Path("build", snakemake.rule), chapters, settings["version"])
