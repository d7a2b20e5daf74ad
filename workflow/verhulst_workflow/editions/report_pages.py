"""The text of Snakemake's report: its first page, and for each result a caption that says what made it."""

import re
from pathlib import Path
from typing import Any

from verhulst import __version__
from verhulst_workflow.pipeline.records import RUNS, notes_of, provenance_of

_FOLDER = Path("build/captions")
_LEDGER = {
    "claims.png": "For each paper, the share of its printed results that are reproduced, explained or unexplained.",
    "claims.csv": "Every number that the papers print, beside ours, with its verdict and any cause.",
}
_FIRST_PAGE = """Verhulst: the results of one run
================================

Verhulst recomputes papers on epidemic growth curves from the reported counts, with one Jupyter notebook for each.
This report holds the figures and tables that the notebooks made.

Choose a notebook under *Results* in the menu. Beside each file, the eye opens it, and the *i* gives its caption and
the notebook, parameters and commit that made it. The *ledger* sets each number that a paper prints beside ours.

{runs}

In the archive, ``provenance.json`` adds the hash of each data file and the version of each package.
"""


def _as_text(text: str) -> str:
    """Escape all punctuation with backslashes, since Snakemake reads a page as Jinja and then as reStructuredText."""
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", " ".join(text.split()))


def _page(name: str, text: str) -> str:
    file = _FOLDER / f"{name}.rst"
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text + "\n", "utf-8")
    return str(file.absolute())


def _have_run(keys: list[str]) -> list[str]:
    return [key for key in keys if (RUNS / key / "provenance.json").exists()]


def _version(key: str) -> str:
    record = provenance_of(key)
    if not record["commit"]:
        return f"Verhulst {__version__}, with no commit"
    return f"commit {record['commit']}" + ", with uncommitted changes" * record["uncommitted_changes"]


def first_page(keys: list[str]) -> str:
    """Write the report's first page, and give its path."""
    runs = [f"- **{_as_text(key)}**: {_as_text(_made(key))}" for key in _have_run(keys)]
    return _page("first_page", _FIRST_PAGE.format(runs="\n".join(runs)))


def _made(key: str, notebook: str = "") -> str:
    record = provenance_of(key)
    return f"{notebook or record['notebook']}, run on {record['started'][:10]} at {_version(key)}."


def parameters_of(key: str) -> str:
    """Give the parameters of a notebook's last run as text. Escape <, since Snakemake puts them in an HTML script."""
    parameters = provenance_of(key)["parameters"] if _have_run([key]) else {}
    return repr(parameters).replace("<", r"\x3c")


def files_of(key: str) -> dict[Path, str]:
    """Map each file of a notebook's last run to its caption. Other files in figures/ may come from other settings."""
    captions = {Path("figures", key, name): text for name, text in notes_of(key).get("captions", {}).items()}
    return {file: caption for file, caption in captions.items() if file.exists()}


def results_of(key: str) -> dict[str, dict[str, Any]]:
    """Give the arguments of Snakemake's ``report`` for each of a notebook's files."""
    made_by = notes_of(key).get("made_by", {})
    results = {}
    for file, caption in files_of(key).items():
        paragraphs = caption, f"Made by {_made(key, made_by.get(file.name, ''))}"
        page = _page(file.as_posix(), "\n\n".join(map(_as_text, paragraphs)))
        results[file.as_posix()] = {"caption": page, "category": key}
    return results


def ledger(file: str, papers: list[str]) -> dict[str, Any]:
    """Give the arguments of Snakemake's ``report`` for one of the ledger's two files."""
    paragraphs = [_LEDGER[Path(file).name], "It joins the results of:", *map(_made, _have_run(papers))]
    return {"caption": _page(file, "\n\n".join(map(_as_text, paragraphs))), "category": "ledger"}
