"""Choose which notebooks run, run an article with its supplement, and publish their files."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from verhulst import InputError
from verhulst.conventions import CHANGED
from verhulst.files import write_whole
from verhulst_workflow.pipeline import agreement
from verhulst_workflow.pipeline.parameters import cells_tagged, supplement_of
from verhulst_workflow.pipeline.tailoring import is_tailored

_RUNS_ARTICLE = "runs-article"  # the tag of a supplement's cell that does so
_LISTING = ".files"  # in a folder of results: the names of the files that the last run wrote


def of_week(week: int, notebooks: list[Path]) -> list[Path]:
    """Select a week's notebooks by the number that begins their names, such as 03_ for week 3."""
    if found := [file for file in notebooks if file.name.startswith(f"{week:02}_")]:
        return found
    there = ", ".join(file.name for file in notebooks)
    raise InputError(f"There is no week {week}. A week's number begins the name of its notebook: {there}.")


def has_other_settings(notebook: Any) -> bool:
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return is_tailored(notebook) or any(output.get("text", "").startswith(CHANGED) for output in outputs)


def last_places(notebook: Any) -> dict[str, str]:
    """Collect the last places of the cells of each table that an executed notebook saved."""
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return agreement.last_places(outputs)


def publish(fresh: Path, target: Path, places: dict[str, str] | None = None) -> list[Path]:
    """Copy a run's files into `target`, and list them there.

    Given the run's `last_places`, keep any stored file that agrees, so that git sees no change. A file that the
    last run wrote and this one did not is deleted, so the folder never mixes two runs. Any other file stays.
    """
    target.mkdir(parents=True, exist_ok=True)
    names = sorted(file.relative_to(fresh) for file in fresh.rglob("*") if file.is_file())
    for name in names:
        if places is None or agreement.file_difference(target / name, fresh / name, places):
            (target / name).parent.mkdir(parents=True, exist_ok=True)
            write_whole(target / name, (fresh / name).read_bytes())
    listing = target / _LISTING
    earlier = listing.read_text("utf-8").splitlines() if listing.exists() else []
    for file in [file for file in target.rglob("*") if file.is_file()]:
        name = file.relative_to(target)
        if name.as_posix() in earlier and name not in names:
            file.unlink()
    write_whole(listing, "".join(sorted(f"{name.as_posix()}\n" for name in names)))
    return [target / name for name in names]


def execute_with_supplement(
    source: Path, executed: Path, parameters: dict[str, Any], run_one: Callable[..., Any]
) -> dict[str, str]:
    """Run an article and any supplement into the folder ``out``, and give their `last_places`.

    The supplement is skipped if the article's settings are changed. `run_one` is like the `execute` of one
    `Kernel`, in which a supplement that would run its article finds that done.
    """
    article = run_one(source, executed, parameters)
    places, supplement = last_places(article), supplement_of(source)
    if supplement.exists() and not has_other_settings(article):
        shared = {name: parameters[name] for name in ("out", "seed") if name in parameters}
        supplement_of(executed).parent.mkdir(exist_ok=True)
        options = {
            "continues": bool(cells_tagged(supplement, _RUNS_ARTICLE)),
            "skip_cells_with_tag": _RUNS_ARTICLE,
        }
        places |= last_places(run_one(supplement, supplement_of(executed), shared, **options))
    return places
