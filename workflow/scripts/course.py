"""Make the student edition, or one week of it."""

from pathlib import Path
from typing import Any

from verhulst.files import drafts
from verhulst_workflow.editions import course
from verhulst_workflow.pipeline import folders
from verhulst_workflow.pipeline.receipts import signing

snakemake: Any

target, week = Path(snakemake.output[0]).parent, snakemake.wildcards.get("week")

with signing(snakemake) as receipt, drafts(target.parent) as fresh:
    course.build(fresh, list(map(Path, snakemake.params.settings)), int(week) if week else None)
    receipt.wrote = folders.update(fresh, target)
    folders.name_others(target)
