"""Make one run of an experiment."""

from pathlib import Path
from typing import Any

from verhulst_workflow.experiments.run import run
from verhulst_workflow.pipeline.receipts import signing

snakemake: Any

with signing(snakemake) as receipt:
    source, record, log = Path(snakemake.params.notebook), Path(snakemake.output[0]), Path(snakemake.log[0])
    run(source, record.parent, log, snakemake.params.settings, receipt)
