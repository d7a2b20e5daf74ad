"""Run a notebook of config.yaml, and its supplement."""

from pathlib import Path
from typing import Any

from verhulst_workflow.pipeline import job
from verhulst_workflow.pipeline.receipts import signing

snakemake: Any

with signing(snakemake) as receipt:
    source, executed, log = Path(snakemake.params.notebook), Path(snakemake.output[0]), Path(snakemake.log[0])
    job.run(snakemake.rule, source, executed, log, snakemake.params.settings, receipt)
