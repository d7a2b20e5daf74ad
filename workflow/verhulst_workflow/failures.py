"""Find out why a run of Snakemake failed."""

import errno
import os
import re
import shutil
from pathlib import Path
from typing import Any

from verhulst.files import in_words
from verhulst_workflow.pipeline import receipts

_NEXT_TO_NOTHING = 100_000  # free bytes


def _of_job(job: Any) -> str:
    """Give the cause of a job's failure from its receipt, or else the cluster's status for a killed job."""
    for file in map(Path, job.input):
        if file.name == receipts.NAME and (cause := receipts.load(file).get("error")):
            return cause
    if not job.rule_msg:
        return ""
    status = re.split(r"(?<=\.)\s", job.rule_msg)[0]
    return f"{job.rule_name}: {status} See {' and '.join(map(str, job.log))}."


def _of_snakemake(errors: list[str]) -> str:
    first = errors[0].strip() if errors else "The run stopped."
    if first.startswith("MissingRuleException"):
        no_rule = first.splitlines()[1].split(" (if you use")[0]
        return f"{no_rule}. ./run --help lists the jobs, and config.yaml the keys."
    return first


def causes(heard: list[str], failed_jobs: list[Any], errors: list[str]) -> list[str]:
    """Explain a failure by what was `heard` from the jobs and what they recorded, or else by Snakemake's `errors`."""
    recorded = dict.fromkeys(filter(None, map(_of_job, failed_jobs)))
    said = heard + [cause for cause in recorded if cause not in "\n".join(heard)]
    if said:
        return said
    if shutil.disk_usage(".").free < _NEXT_TO_NOTHING:  # so no job could record why it failed
        return [in_words(OSError(errno.ENOSPC, os.strerror(errno.ENOSPC)))]
    return [f"{job.rule_name} stopped, and gave no cause." for job in failed_jobs] or [_of_snakemake(errors)]
