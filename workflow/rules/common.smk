"""What the rules share. Each rule's script is a module of verhulst_workflow, whose last lines take its job."""

import os
import shlex
import sys
from pathlib import Path

import verhulst
from verhulst_workflow import layout
from verhulst_workflow.config import validated

try:
    JOBS = validated(config)
except verhulst.InputError as error:
    print(f"config.yaml: {error}", file=sys.stderr)
    sys.exit(2)

EXECUTED = {key: Path("build/notebooks", job["file"].name) for key, job in JOBS.items()}
LIBRARY = layout.library_stamp(Path("build/library.sha256"))
WORKFLOW = layout.sources("verhulst_workflow")

# script: hands Python's path to the shell without quotes, which fails in a folder such as "My Documents".
if shlex.quote(sys.executable) != sys.executable:
    programs, sys.executable = os.path.split(sys.executable)
    os.environ["PATH"] = programs + os.pathsep + os.environ.get("PATH", "")
