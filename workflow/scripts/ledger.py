"""Join the papers' parts of the ledger."""

from pathlib import Path
from typing import Any

from verhulst_workflow.pipeline import ledger
from verhulst_workflow.pipeline.receipts import signing

snakemake: Any

with signing(snakemake) as receipt:
    table, picture, vector = map(Path, snakemake.output)
    ledger.write(table, picture, vector, snakemake.params.settings)
    receipt.wrote = [table, picture, vector]
