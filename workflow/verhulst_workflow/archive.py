"""./run archive: one file for a referee or a data repository."""

import json
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Any

from verhulst import InputError
from verhulst_outbreak.output import drafts
from verhulst_workflow.files import RUNS, notes_of, one_message, write_json
from verhulst_workflow.notebooks import supplement_of

_LEDGER = {
    "claims.png": "For each paper, the share of its printed results that are reproduced, explained or unexplained.",
    "claims.csv": "Every number that the papers print, beside ours, with its verdict and any cause.",
}
_README = """Verhulst: the results of one run, with what made them

report.html        Every figure and table with its caption, and the workflow. Open it in a browser.
figures/           The same files. claims.csv is the ledger: every printed number beside ours.
notebooks/         The notebooks, as they ran.
data/              The counts, the printed numbers, and a README with their sources.
provenance.json    For each notebook: the commit, the data's hashes, the parameters, the seed and the packages.
requirements.lock  The pinned packages. config.yaml lists the notebooks.

To run it again, check that commit out, put this data/ and config.yaml in it, and type ./run
"""


def _caption_file(file: Path, caption: str) -> str:
    """Snakemake reads a caption as Jinja, and then as reStructuredText. A backslash keeps any mark as text in both."""
    target = Path("build/captions", f"{file}.rst")
    target.parent.mkdir(parents=True, exist_ok=True)
    target.write_text(re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", " ".join(caption.split())) + "\n", "utf-8")
    return str(target.absolute())


def _captions(keys: list[str]) -> dict[Path, str]:
    """The files of the last runs. Any other in figures/ may be of other settings."""
    captions = {Path("figures", name): caption for name, caption in _LEDGER.items()}
    for key in keys:
        captions |= {
            Path("figures", key, name): text for name, text in notes_of(key).get("captions", {}).items()
        }
    return {file: caption for file, caption in captions.items() if file.exists()}


def captioned(keys: list[str]) -> dict[str, dict[str, str]]:
    """For each figure and table, the arguments of Snakemake's ``report``."""
    return {
        file.as_posix(): {
            "caption": _caption_file(file, caption),
            "category": "ledger" if file.parent.name == "figures" else file.parent.name,
        }
        for file, caption in _captions(keys).items()
    }


def _report(folder: Path, config: dict[str, Any]) -> Path:
    page, settings = folder / "report.html", write_json(folder / "config.json", config)
    command = [
        sys.executable,
        "-m",
        "snakemake",
        "--nolock",
        "--report",
        str(page),
        "--configfile",
        str(settings),
    ]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode:
        raise InputError(f"Snakemake could not make its report:\n{done.stderr}")
    return page


def build(target: Path, executed: dict[str, Path], data: list[str], config: dict[str, Any]) -> None:
    """An earlier archive is replaced only by a whole one."""
    import nbformat  # only now: the Snakefile imports this module

    from verhulst_workflow.storing import for_readers

    records = {key: json.loads((RUNS / key / "provenance.json").read_text("utf-8")) for key in executed}
    notebooks = [file for article in executed.values() for file in (article, supplement_of(article))]
    about = ["requirements.lock", "config.yaml", "LICENSE", "CITATION.cff"]
    with drafts(target.parent) as folder:
        with zipfile.ZipFile(
            folder / target.name, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False
        ) as archive:
            archive.writestr("README.txt", _README)
            archive.write(_report(folder, config), "report.html")
            archive.write(write_json(folder / "provenance.json", records), "provenance.json")
            for file in filter(Path.exists, [*map(Path, about + data), *_captions(list(executed))]):
                archive.write(file)
            for file in filter(Path.exists, notebooks):
                archive.writestr(file.relative_to("build").as_posix(), nbformat.writes(for_readers(file)))
        (folder / target.name).replace(target)


if __name__ == "__main__":
    job = globals()["snakemake"]
    with one_message():
        build(Path(job.output[0]), job.params.executed, list(job.input.data), job.config)
