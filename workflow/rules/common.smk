"""What the rules share."""

import os
import shlex
import sys
import time
from pathlib import Path

import verhulst
from verhulst.files import in_words
from verhulst_workflow.editions import report_pages
from verhulst_workflow.experiments import plan
from verhulst_workflow.pipeline import declared, layout, receipts
from verhulst_workflow.pipeline.config import COMMANDS, validated


def refuse(message):
    # ./run sends sys.stderr to a log, and on Windows sys.__stderr__ cannot be used once it has done so.
    os.write(2, f"{message}\n".encode())
    sys.exit(2)


try:
    JOBS = validated(config)
    EXPERIMENTS = plan.planned(config, JOBS, asked=sys.argv)
except verhulst.InputError as error:
    refuse(f"config.yaml: {error}")

EXECUTED = {key: job["executed"] for key, job in JOBS.items()}
LIBRARY = layout.library()
WORKFLOW = layout.sources(layout.WORKFLOW)
FILES_NOW = receipts.Digests()

IS_REPORT = any(arg.startswith("--report") for arg in sys.argv)
if IS_REPORT:

    report: report_pages.first_page(list(JOBS))


def by_content(job, files, code, settings=None):
    """Give a job the inputs that make it run when its settings, or the content of its files or code, have changed."""
    if IS_REPORT:  # it describes the last run
        return {}
    if workflow.is_main_process:  # and not a node of a cluster, which reads these rules too
        try:
            receipts.plan(job, [*files, *code], settings, FILES_NOW)
        except OSError as error:
            refuse(in_words(error))
    # These only show what the job reads. Snakemake would fail it for one that is dated in the future.
    shown = [file for file in files if os.path.exists(file) and os.path.getmtime(file) < time.time()]
    return {"receipt": receipts.path(job).as_posix(), "sources": [ancient(str(file)) for file in shown]}


# A user's own style for Matplotlib would redraw every stored figure.
os.environ["MATPLOTLIBRC"] = os.devnull
os.environ.pop("MPLBACKEND", None)

# script: hands Python's path to the shell without quotes, which fails in a folder such as "My Documents".
if shlex.quote(sys.executable) != sys.executable:
    programs, sys.executable = os.path.split(sys.executable)
    os.environ["PATH"] = programs + os.pathsep + os.environ.get("PATH", "")
