"""Add the fresh outputs to the notebooks."""

from typing import Any

from verhulst_workflow.pipeline import storing
from verhulst_workflow.pipeline.receipts import signing

snakemake: Any

with signing(snakemake):
    storing.store_all(snakemake.params.runs)
