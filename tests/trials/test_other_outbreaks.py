"""Each notebook on other outbreaks, as the workflow runs it: on public samples, and on seeded random countries.

The test's name holds the seed, and a failure prints the settings.
"""

import os
import re
import shutil
from contextlib import chdir
from itertools import takewhile

import numpy as np
import pandas as pd
import pytest
from conftest import CHAPTERS, NOTEBOOKS, OWN_PAPERS, ROOT, chapter
from papermill import PapermillExecutionError
from PIL import Image

from verhulst.kernel import execute
from verhulst_workflow.pipeline.parameters import defaults, tags_of
from verhulst_workflow.pipeline.tailoring import tailor

SEEDS = range(int(os.environ.get("VERHULST_DRAWS", 1)))  # each is a full run
MOST_DRAWS = 10  # for one seed, since the counts may not support what is drawn
# No outbreak has 10¹¹ cases. A size like that is unbounded, and must be shown as such.
ABSURD = re.compile(
    r"(?<![\d.])(\d{12,}|\d{3}(,\d{3}){3,}|\d+(,\d{3}){4,})|\de\+(1[1-9]|[2-9]\d|\d{3})|\b(nan|NaT|inf)\b"
)
ELSEWHERE = [(key, name) for key in OWN_PAPERS for name in getattr(chapter(key), "ELSEWHERE", {})]


def run(key, settings, folder):
    print(settings)
    copy = folder / "source.ipynb"
    shutil.copy(NOTEBOOKS[key], copy)
    shutil.rmtree(folder / "out", ignore_errors=True)
    with chdir(ROOT):
        tailor(copy, settings, is_experiment=True)
    return execute(
        copy, folder / "run.ipynb", settings | {"out": str(folder / "out")}, folder / "log", cwd=ROOT
    )


def text_of(output):
    return output.get("text") or output.get("data", {}).get("text/plain", "")


def faults(done, out):
    for cell in done.cells:
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                yield f"In [{cell.execution_count}] warns: {text_of(output)}"
            elif found := ABSURD.search(text_of(output)):
                yield f"In [{cell.execution_count}] shows {found[0]}"
            elif "A later cell puts" in text_of(output):
                yield "The opening is empty"
    for file in out.glob("*.csv"):
        if found := ABSURD.search(re.sub(r"\binf\b", "", file.read_text("utf-8"))):
            yield f"{file.name} holds {found[0]}"
    yield from (f"{file.name} is the paper's" for file in out.glob("claims.csv"))


def all_that_is_read(done, out):
    """The prose and outputs from the title cell to the references, and the files' names, labels and cells."""
    cells = list(takewhile(lambda cell: not cell.source.startswith("## References"), done.cells[1:]))
    parts = [cell.source for cell in cells if cell.cell_type == "markdown"]
    parts += [text_of(output) for cell in cells for output in cell.get("outputs", [])]
    for file in out.iterdir():
        parts += [
            file.name,
            Image.open(file).info["Labels"] if file.suffix == ".png" else file.read_text("utf-8"),
        ]
    return "\n".join(parts)


@pytest.mark.parametrize(("key", "name"), ELSEWHERE)
def test_a_run_on_another_outbreak_is_about_that_outbreak_alone(key, name, request, tmp_path):
    """A file is a public sample, or else the world file."""
    file, settings, expected = chapter(key).ELSEWHERE[name]
    folder = request.getfixturevalue("downloads" if file == "countries-aggregated.csv" else "samples")
    done = run(key, settings | {"counts": str(folder / file)}, tmp_path)
    assert list(faults(done, tmp_path / "out")) == []
    assert not {"published", "exercise", "solution", "slides"} & {
        t for cell in done.cells for t in tags_of(cell)
    }

    text = all_that_is_read(done, tmp_path / "out")
    assert [words for words in expected if words not in text] == []
    own = [word for word in chapter(key).OWN_WORDS if word.lower() not in repr(settings).lower()]
    if file == "countries-aggregated.csv":  # which is of the papers' years
        own = [word for word in own if not word.isdigit()]
    assert [word for word in own if re.search(rf"(?<![a-z\d.,]){word}(?!\d)", text, re.IGNORECASE)] == []
    if "deaths" in str(settings.get("column")).lower():
        assert re.findall(r".{,30}\bcases\b.{,30}", text) == []


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("key", CHAPTERS)
def test_a_notebook_runs_to_its_end_or_names_a_parameter(key, seed, downloads, tmp_path):
    world = downloads / "countries-aggregated.csv"
    countries = sorted(pd.read_csv(world, usecols=["Country"], keep_default_na=False)["Country"].unique())
    rng = np.random.default_rng(seed)
    for _ in range(MOST_DRAWS):
        try:
            done = run(key, chapter(key).draw(rng, countries) | {"counts": str(world)}, tmp_path)
        except PapermillExecutionError as error:
            assert error.ename == "InputError", error
            assert set(re.findall(r"\w+", error.evalue)[:4]) & defaults(NOTEBOOKS[key]).keys(), error
        else:
            assert list(faults(done, tmp_path / "out")) == []
            assert list(
                (tmp_path / "out").glob("fig*.png") if key in OWN_PAPERS else tmp_path.glob("out/*.png")
            )
            return
    pytest.fail("Every draw was refused.")
