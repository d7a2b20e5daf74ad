"""Compare an experiment's runs."""

import warnings
from pathlib import Path
from typing import Any

from verhulst_workflow.experiments import plan, summary
from verhulst_workflow.pipeline.receipts import require_current, signing

snakemake: Any

warnings.filterwarnings(
    "ignore", "Glyph .* missing from font"
)  # once for each letter; the docs name this limit

with signing(snakemake):
    name, settings = snakemake.wildcards.experiment, snakemake.params.settings
    require_current([plan.job_name(name, run) for run in settings["runs"]], "the summary")
    summary.write(Path(snakemake.output[0]).parent, **settings)
