"""What the rules share. Each rule's script is a module of verhulst_workflow, whose last lines take its job."""

import os
import shlex
import sys
from pathlib import Path

import verhulst
from verhulst_workflow import archive, layout
from verhulst_workflow.config import validated
from verhulst_workflow.experiments import plan

try:
    JOBS = validated(config)
    EXPERIMENTS = plan.planned(config, JOBS, asked=sys.argv)
except verhulst.InputError as error:
    print(f"config.yaml: {error}", file=sys.__stderr__)  # ./run sends sys.stderr to a log
    sys.exit(2)

EXECUTED = {key: job["executed"] for key, job in JOBS.items()}
LIBRARY = layout.library_stamp(Path("build/library.sha256"))
WORKFLOW = layout.sources("verhulst_workflow")

# A notebook's files are known only once it has run, so they join Snakemake's --report as inputs of the rule `all`.
FOR_THE_REPORT = []
if any(arg.startswith("--report") for arg in sys.argv):
    FOR_THE_REPORT = [report(file, **how) for file, how in archive.captioned(list(JOBS)).items()]

# A user's own style for Matplotlib would redraw every stored figure.
os.environ["MATPLOTLIBRC"] = os.devnull
os.environ.pop("MPLBACKEND", None)

# script: hands Python's path to the shell without quotes, which fails in a folder such as "My Documents".
if shlex.quote(sys.executable) != sys.executable:
    programs, sys.executable = os.path.split(sys.executable)
    os.environ["PATH"] = programs + os.pathsep + os.environ.get("PATH", "")
