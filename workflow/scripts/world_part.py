"""Backtest on a share of the countries."""

from pathlib import Path
from typing import Any

from verhulst_workflow.experiments import world
from verhulst_workflow.pipeline.receipts import signing

snakemake: Any

with signing(snakemake):
    number, jobs = int(snakemake.wildcards.number), int(snakemake.wildcards.parts)
    world.part(Path(snakemake.input.world), number, jobs, Path(snakemake.output[0]))
