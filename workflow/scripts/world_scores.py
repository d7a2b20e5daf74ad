"""Join the parts of the backtest, and sum them up."""

from pathlib import Path
from typing import Any

from verhulst_workflow.experiments import world
from verhulst_workflow.pipeline.receipts import signing

snakemake: Any

with signing(snakemake):
    parts = list(map(Path, snakemake.input.parts))
    world.join(parts, Path(snakemake.output.scores), Path(snakemake.output.summary))
