"""Zip the results with what made them."""

from pathlib import Path
from typing import Any

from verhulst_workflow.editions import archive
from verhulst_workflow.pipeline.receipts import signing

snakemake: Any

with signing(snakemake) as receipt:
    archive.build(
        Path(snakemake.output[0]), snakemake.params.executed, snakemake.params.data, snakemake.config, receipt
    )
