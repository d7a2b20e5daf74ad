"""./run archive: one file for a referee or a data repository."""

import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Any

import nbformat

from verhulst import InputError
from verhulst.files import drafts
from verhulst_workflow.editions import report_pages
from verhulst_workflow.pipeline import receipts
from verhulst_workflow.pipeline.parameters import supplement_of
from verhulst_workflow.pipeline.records import provenance_of, write_json
from verhulst_workflow.pipeline.storing import for_readers

_ALWAYS = [
    "requirements.lock",
    "config.yaml",
    "LICENSE",
    "CITATION.cff",
    "figures/claims.csv",
    "figures/claims.png",
]
_README = """Verhulst: the results of one run, with what made them

report.html        Every figure and table with its caption, and what made it. Open it in a browser.
figures/           The same files. claims.csv is the ledger: every printed number beside ours.
notebooks/         The notebooks, as they ran.
data/              The counts and printed numbers that the notebooks declare, and a README with their sources.
provenance.json    For each notebook: the commit, the data's hashes, the parameters, the seed and the packages.
requirements.lock  The pinned packages. config.yaml lists the notebooks.

To run it again, check that commit out, put this data/ and config.yaml in it, and type ./run
"""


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
        last_lines = done.stderr.strip().splitlines()[-5:]
        raise InputError("\n".join(["Snakemake could not make its report:", *last_lines]))
    return page


def build(
    target: Path,
    executed: dict[str, Path],
    data: list[Path],
    config: dict[str, Any],
    receipt: receipts.Receipt,
) -> None:
    """Write the archive. Replace an earlier one only if this one is complete, and its data made its results."""
    records = {key: provenance_of(key) for key in executed}
    notebooks = [file for article in executed.values() for file in (article, supplement_of(article))]
    results = [file for key in executed for file in report_pages.files_of(key)]
    with drafts(target.parent) as folder:
        with zipfile.ZipFile(
            folder / target.name, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False
        ) as archive:
            archive.writestr("README.txt", _README)
            archive.write(_report(folder, config), "report.html")
            archive.write(write_json(folder / "provenance.json", records), "provenance.json")
            for file in filter(Path.exists, [*map(Path, _ALWAYS), *data, *results]):
                archive.write(file)
            for file in filter(Path.exists, notebooks):
                archive.writestr(file.relative_to("build").as_posix(), nbformat.writes(for_readers(file)))
        receipt.require_as_planned("config.yaml", "the archive")
        receipts.require_current(executed, "the archive")
        (folder / target.name).replace(target)
    if keys := [key for key, record in records.items() if record["uncommitted_changes"]]:
        print(
            f"No commit holds what made the results of {', '.join(keys)}. "
            "To cite one, commit your changes, and use ./run archive --forceall."
        )
