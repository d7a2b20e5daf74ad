"""Run a notebook through papermill, and publish its files only if all of it ran."""

import base64
import hashlib
import json
import logging
import os
import shutil
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from verhulst._pipeline import agreement
from verhulst._presentation import PDF_FOLDER


def library_stamp(stamp: Path) -> Path:
    """One file that changes whenever the library or its pins do, so that no rule need list them all."""
    library = Path(__file__).parents[1]
    files = sorted(file for file in library.rglob("*") if file.suffix in (".py", ".json"))
    files.append(Path("requirements.lock"))
    contents = b"".join(file.read_bytes() for file in files)
    digest = hashlib.sha256(contents).hexdigest()
    if not stamp.exists() or stamp.read_text() != digest:
        stamp.parent.mkdir(exist_ok=True)
        stamp.write_text(digest)
    return stamp


def _listing(executed: Path) -> Path:
    """The file that lists what this notebook's last run wrote."""
    return executed.with_suffix(".files")


def forget_if_incomplete(executed: Path) -> None:
    """Make Snakemake run a notebook again if a file that it wrote has gone.

    The figures cannot be the rule's declared outputs: Snakemake deletes those before a job that may fail.
    """
    listing = _listing(executed)
    if listing.exists():
        written = listing.read_text("utf-8").splitlines()
        if all(os.path.exists(file) for file in written):
            return
    executed.unlink(missing_ok=True)


def encoded(parameters: dict[str, Any]) -> str:
    """Parameters as one plain word. Snakemake's quoting for cmd.exe would let a & or a % through."""
    return base64.b16encode(json.dumps(parameters).encode()).decode()


def _decoded(word: str) -> dict[str, Any]:
    return json.loads(base64.b16decode(word))


def retrying_kernel_start(start: Callable[[], Any], attempts: int = 4) -> Any:
    """Jupyter picks a kernel's ports before the kernel opens them, and another kernel may take one meanwhile."""
    for _ in range(attempts - 1):
        try:
            return start()
        except RuntimeError as error:
            if "Kernel died before replying" not in str(error):  # Jupyter has no class for this error
                raise
    return start()


def execute(source: Path, executed: Path, parameters: dict[str, Any], log: Path, **options: Any) -> Any:
    """papermill, with this environment's kernel, whose own messages go to `log`."""
    import papermill
    from jupyter_client.manager import AsyncKernelManager

    class LoggingKernelManager(AsyncKernelManager):
        async def start_kernel(self, **kwargs: Any) -> None:  # type: ignore[override]
            with log.open("a") as messages:
                await super().start_kernel(**kwargs, stderr=messages)

    os.environ["JUPYTER_PATH"] = str(Path(sys.prefix) / "share" / "jupyter")  # or a user's own kernel wins
    options.setdefault("progress_bar", False)
    options.setdefault("request_save_on_cell_execute", False)
    options.setdefault("autosave_cell_every", 0)
    options.update(kernel_name="python3", kernel_manager_class=LoggingKernelManager)
    start = partial(papermill.execute_notebook, source, executed, parameters, **options)
    return retrying_kernel_start(start)


def last_places(notebook: Any) -> dict[str, str]:
    """Which cells are computed in each table that an executed notebook saved."""
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return agreement.last_places(outputs)


def _publish(staging: Path, figures: Path, places: dict[str, str]) -> list[Path]:
    """Put a run's files in place. One that agrees with the stored one leaves it alone, so git sees nothing."""
    figures.mkdir(parents=True, exist_ok=True)
    fresh = sorted(staging.iterdir())
    for file in fresh:
        if agreement.file_difference(figures / file.name, file, places):
            shutil.move(file, figures / file.name)
    return [figures / file.name for file in fresh]


def _publish_vectors(staging: Path, folder: Path) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    fresh = sorted(staging.iterdir())
    for file in fresh:
        shutil.move(file, folder / file.name)
    return [folder / file.name for file in fresh]


def run(source: Path, executed: Path, figures: Path, log: Path, parameters: dict[str, Any]) -> None:
    from papermill import PapermillExecutionError

    log.write_text("")
    logging.basicConfig(filename=log, level=logging.INFO, format="%(message)s", encoding="utf-8")
    with (
        tempfile.TemporaryDirectory(dir=executed.parent) as staging,
        tempfile.TemporaryDirectory(dir=executed.parent) as vectors,
    ):
        os.environ[PDF_FOLDER] = os.path.abspath(vectors)
        try:
            notebook = execute(source, executed, parameters | {"out": staging}, log, log_output=True)
        except PapermillExecutionError as error:
            logging.error("%s\n%s", error.source, error)
            failed = shutil.move(executed, log.with_suffix(".ipynb"))
            opening = error.source.splitlines()[0]
            sys.exit(
                f"{source} failed in cell In [{error.exec_count}], which begins: {opening}\n"
                f"{error.ename}: {error.evalue}\n"
                f"The log is {log}, the notebook as far as it ran is {failed}, and {figures} is unchanged."
            )
        written = _publish(Path(staging), figures, last_places(notebook))
        written += _publish_vectors(Path(vectors), "build" / figures)
    _listing(executed).write_text("\n".join(map(str, written)), "utf-8")


if __name__ == "__main__":
    source, executed, figures, log = map(Path, sys.argv[1:5])
    run(source, executed, figures, log, _decoded(sys.argv[5]))
