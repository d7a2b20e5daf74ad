"""Run a notebook through papermill, and publish its files only if all of it ran."""

import hashlib
import json
import logging
import os
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

import nbformat


def library_stamp(stamp: Path) -> Path:
    """One file that changes whenever the library or its pins do, so that no rule need list them all."""
    library = Path(__file__).parents[1]
    files = sorted(file for file in library.rglob("*") if file.suffix in (".py", ".json"))
    digest = hashlib.sha256(b"".join(map(Path.read_bytes, [*files, Path("requirements.lock")]))).hexdigest()
    if not stamp.exists() or stamp.read_text() != digest:
        stamp.parent.mkdir(exist_ok=True)
        stamp.write_text(digest)
    return stamp


def _listing(executed: Path) -> Path:
    return executed.with_suffix(".files")


def forget_if_incomplete(executed: Path) -> None:
    """Make Snakemake run a notebook again if a file that it wrote has gone.

    The figures cannot be the rule's declared outputs: Snakemake deletes those before a job that may fail.
    """
    listing = _listing(executed)
    if not (listing.exists() and all(map(os.path.exists, listing.read_text("utf-8").splitlines()))):
        executed.unlink(missing_ok=True)


def execute(source: Path, executed: Path, parameters: dict[str, Any], log: Path, **options: Any) -> Any:
    """papermill, with this environment's kernel, whose own messages go to `log`."""
    import papermill
    from jupyter_client.manager import AsyncKernelManager

    class Logged(AsyncKernelManager):
        async def start_kernel(self, **kwargs: Any) -> None:  # type: ignore[override]
            with log.open("a") as messages:
                await super().start_kernel(**kwargs, stderr=messages)

    os.environ["JUPYTER_PATH"] = str(Path(sys.prefix) / "share" / "jupyter")  # or a user's own kernel wins
    options = {
        "progress_bar": False,
        "request_save_on_cell_execute": False,
        "autosave_cell_every": 0,
    } | options
    return papermill.execute_notebook(
        source, executed, parameters, kernel_name="python3", kernel_manager_class=Logged, **options
    )


def run(source: Path, executed: Path, figures: Path, log: Path, parameters: dict[str, Any]) -> None:
    from papermill import PapermillExecutionError

    log.write_text("")
    logging.basicConfig(filename=log, level=logging.INFO, format="%(message)s", encoding="utf-8")
    with tempfile.TemporaryDirectory(dir=executed.parent) as staging:
        try:
            execute(source, executed, parameters | {"out": staging}, log, log_output=True)
        except PapermillExecutionError as error:
            logging.error("%s\n%s", error.source, error)
            failed = shutil.move(executed, log.with_suffix(".ipynb"))
            opening = error.source.splitlines()[0]
            sys.exit(
                f"{source} failed in cell In [{error.exec_count}], which begins: {opening}\n"
                f"{error.ename}: {error.evalue}\n"
                f"The log is {log}, the notebook as far as it ran is {failed}, and {figures} is unchanged."
            )
        figures.mkdir(parents=True, exist_ok=True)
        written = [str(shutil.move(file, figures / file.name)) for file in sorted(Path(staging).iterdir())]
    _listing(executed).write_text("\n".join(written), "utf-8")


def tidied(executed: Path) -> Any:
    """An executed notebook without papermill's traces."""
    notebook = nbformat.read(executed, 4)
    notebook.cells = [c for c in notebook.cells if "injected-parameters" not in c.metadata.get("tags", [])]
    notebook.metadata = {
        "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    for cell in notebook.cells:
        cell.metadata = {k: v for k, v in cell.metadata.items() if v and k not in ("papermill", "execution")}
    for count, cell in enumerate((cell for cell in notebook.cells if cell.cell_type == "code"), 1):
        for numbered in (cell, *cell.outputs):
            if "execution_count" in numbered:
                numbered.execution_count = count
    return nbformat.from_dict(notebook)


def store(executed: Path, source: Path) -> None:
    """Copy a run's outputs into the notebook itself."""
    text = nbformat.writes(tidied(executed)) + "\n"
    if text != source.read_text("utf-8"):
        source.write_text(text, "utf-8", newline="")


if __name__ == "__main__":
    source, executed, figures, log = map(Path, sys.argv[1:5])
    run(source, executed, figures, log, json.loads(sys.argv[5]))
