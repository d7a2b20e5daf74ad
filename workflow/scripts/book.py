"""Build the HTML book."""

from itertools import zip_longest
from pathlib import Path
from typing import Any

from verhulst_workflow.editions.book.chapters import Run
from verhulst_workflow.editions.book.site import build
from verhulst_workflow.pipeline import folders
from verhulst_workflow.pipeline.receipts import signing

snakemake: Any

with signing(snakemake) as receipt:
    target = Path(snakemake.output[0]).parent
    pdfs = map(Path, snakemake.input.articles)  # none, or one for each notebook
    runs = [Run(**about, pdf=pdf) for about, pdf in zip_longest(snakemake.params.settings, pdfs)]
    receipt.wrote = build(target, runs)
    folders.name_others(target)
