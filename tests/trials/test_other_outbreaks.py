"""Each notebook on seeded random countries and windows from the world file.

The test's name holds the seed, and a failure prints the settings.
"""

import os
import re

import numpy as np
import pandas as pd
import pytest
from conftest import CHAPTERS, NOTEBOOKS, ROOT, chapter

from verhulst.kernel import execute

SEEDS = range(int(os.environ.get("VERHULST_DRAWS", 1)))  # each is a full run
# No outbreak has 10¹¹ cases. A size like that is unbounded, and must be shown as such.
ABSURD = re.compile(
    r"(?<![\d.])(\d{12,}|\d{3}(,\d{3}){3,}|\d+(,\d{3}){4,})|\de\+(1[1-9]|[2-9]\d|\d{3})|\b(nan|NaT|inf)\b"
)


def drawn_settings(key, world, seed):
    countries = sorted(pd.read_csv(world, usecols=["Country"], keep_default_na=False)["Country"].unique())
    return chapter(key).draw(np.random.default_rng(seed), countries) | {"counts": str(world)}


def faults(run, out):
    for cell in run.cells:
        for output in cell.get("outputs", []):
            text = output.get("text") or output.get("data", {}).get("text/plain", "")
            if output.get("name") == "stderr":
                yield f"In [{cell.execution_count}] warns: {text}"
            elif found := ABSURD.search(text):
                yield f"In [{cell.execution_count}] shows {found[0]}"
    for file in out.glob("*.csv"):
        if found := ABSURD.search(re.sub(r"\binf\b", "", file.read_text("utf-8"))):
            yield f"{file.name} holds {found[0]}"
    yield from (f"{file.name} is the paper's" for file in out.glob("claims.csv"))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("key", CHAPTERS)
def test_a_notebook_runs_to_its_end(key, seed, downloads, tmp_path):
    settings = drawn_settings(key, downloads / "countries-aggregated.csv", seed)
    print(settings)
    out = tmp_path / "out"
    run = execute(
        NOTEBOOKS[key], tmp_path / "run.ipynb", settings | {"out": str(out)}, tmp_path / "log", cwd=ROOT
    )
    assert list(faults(run, out)) == []
    numbered = {
        file.name for file in (ROOT / "figures" / key).iterdir() if re.match(r"(fig|table)\d", file.name)
    }
    if all(
        settings.get(name, True) for name in ("first_parts", "second_parts", "others")
    ):  # [] asks for none
        assert numbered <= {file.name for file in out.iterdir()}
    assert list(out.glob("*.png"))
