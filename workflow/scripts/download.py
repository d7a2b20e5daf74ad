"""Fetch the world file."""

import sys
from pathlib import Path
from typing import Any

from verhulst import InputError
from verhulst_workflow.experiments.download import fetch

snakemake: Any

try:
    fetch(Path(snakemake.output[0]))
except InputError as error:
    sys.exit(str(error))
