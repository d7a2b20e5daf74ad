"""Run an article and its supplement through papermill, and publish their files only if all of both ran."""

import logging
import os
import shutil
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from verhulst._conventions import CHANGED, PDF_FOLDER
from verhulst_workflow import agreement

# A kernel whose port is taken dies or hangs, by which port it is. Jupyter has no class for these errors.
_NO_KERNEL = ("Kernel died before replying", "Kernel didn't respond")


def supplement_of(article: Path) -> Path:
    """Where it is, if there is one: of a stored article, or of an executed one."""
    return article.parent / "supplements" / article.name


def has_other_settings(notebook: Any) -> bool:
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return any(output.get("text", "").startswith(CHANGED) for output in outputs)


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


def retrying_kernel_start(start: Callable[[], Any], attempts: int = 4) -> Any:
    """Jupyter picks a kernel's ports before the kernel opens them, and another kernel may take one meanwhile."""
    for _ in range(attempts - 1):
        try:
            return start()
        except RuntimeError as error:
            if not str(error).startswith(_NO_KERNEL):
                raise
    return start()


def execute(
    source: Path,
    executed: Path,
    parameters: dict[str, Any],
    log: Path,
    variables: dict[str, str] | None = None,
    **options: Any,
) -> Any:
    """papermill, with this environment's kernel, which also gets these `variables`. Its own messages go to `log`."""
    import papermill
    from jupyter_client.manager import AsyncKernelManager

    class LoggingKernelManager(AsyncKernelManager):
        async def start_kernel(self, **kwargs: Any) -> None:  # type: ignore[override]
            kwargs["env"] = kwargs.get("env", os.environ.copy()) | (variables or {})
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


def publish(fresh: Path, target: Path, places: dict[str, str] | None = None) -> list[Path]:
    """Move a run's files into place. Given its `last_places`, a stored file that agrees stays, so git sees nothing."""
    target.mkdir(parents=True, exist_ok=True)
    files = sorted(fresh.iterdir())
    for file in files:
        if places is None or agreement.file_difference(target / file.name, file, places):
            shutil.move(file, target / file.name)
    return [target / file.name for file in files]


def execute_with_supplement(
    source: Path, executed: Path, parameters: dict[str, Any], run_one: Callable[..., Any]
) -> dict[str, str]:
    """Run both into ``out``, and give their `last_places`. `run_one` takes the first three arguments of `execute`."""
    article = run_one(source, executed, parameters)
    places, supplement = last_places(article), supplement_of(source)
    if supplement.exists() and not has_other_settings(article):
        shared = {name: parameters[name] for name in ("out", "seed") if name in parameters}
        supplement_of(executed).parent.mkdir(exist_ok=True)
        places |= last_places(run_one(supplement, supplement_of(executed), shared))
    return places


def run(source: Path, executed: Path, figures: Path, log: Path, parameters: dict[str, Any]) -> None:
    from papermill import PapermillExecutionError

    def run_or_exit(source: Path, executed: Path, parameters: dict[str, Any]) -> Any:
        try:
            return execute(source, executed, parameters, log, log_output=True)
        except PapermillExecutionError as error:
            logging.error("%s\n%s", error.source, error)
            failed = shutil.move(executed, log.with_suffix(".ipynb"))
            opening = error.source.splitlines()[0]
            sys.exit(
                f"{source} failed in cell In [{error.exec_count}], which begins: {opening}\n"
                f"{error.ename}: {error.evalue}\n"
                f"The log is {log}, the notebook as far as it ran is {failed}, and {figures} is unchanged."
            )

    log.write_text("")
    logging.basicConfig(filename=log, level=logging.INFO, format="%(message)s", encoding="utf-8")
    supplement_of(executed).unlink(missing_ok=True)  # this run may skip it
    with (
        tempfile.TemporaryDirectory(dir=executed.parent) as staging,
        tempfile.TemporaryDirectory(dir=executed.parent) as vectors,
    ):
        os.environ[PDF_FOLDER] = os.path.abspath(vectors)
        places = execute_with_supplement(source, executed, parameters | {"out": staging}, run_or_exit)
        written = publish(Path(staging), figures, places)
        written += publish(Path(vectors), "build" / figures)
    written += filter(Path.exists, [supplement_of(executed)])
    _listing(executed).write_text("\n".join(map(str, written)), "utf-8")


if __name__ == "__main__":
    job = globals()["snakemake"]
    run(
        Path(job.input.notebook),
        Path(job.output[0]),
        Path(job.params.figures),
        Path(job.log[0]),
        job.params.settings,
    )
