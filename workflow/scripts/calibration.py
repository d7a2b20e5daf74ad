"""Learn the weights of the forecaster and the outlook."""

from pathlib import Path
from typing import Any

from verhulst.files import write_whole
from verhulst_workflow.experiments import calibrating
from verhulst_workflow.pipeline.receipts import signing

snakemake: Any

with signing(snakemake):
    world = Path(snakemake.input.world)
    write_whole(Path(snakemake.output.forecaster), calibrating.for_the_forecaster(world))
    write_whole(Path(snakemake.output.outlook), calibrating.for_the_outlook(world))
    print(f"{' and '.join(snakemake.output)} are not in use yet. docs/forecasting.md says how to adopt them.")
