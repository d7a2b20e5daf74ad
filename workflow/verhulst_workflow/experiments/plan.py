"""Turn an entry of config.yaml, or the arguments of ./run try, into a checked list of runs."""

import csv
import hashlib
import json
import math
import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

import yaml

from verhulst import InputError
from verhulst_workflow.experiments import sources
from verhulst_workflow.pipeline import declared
from verhulst_workflow.pipeline.config import TRY, require_file
from verhulst_workflow.pipeline.parameters import checked

FOLDER = Path("build/experiments")
MOST_RUNS = 10_000
_LONGEST_NAME = 60  # letters of a run's folder, before its hash
_USAGE = "Name a notebook and its values, as in: ./run try batista region=Italy region=Spain end=2020-04-15"


def _folder_name(values: dict[str, Any], key: str) -> str:
    """Make a name for a run's folder that is readable, safe on any file system, and unique to its values."""
    words = sources.plain(" ".join(map(str, values.values())))
    readable = re.sub(r"[^a-z0-9-]+", "_", words)[:_LONGEST_NAME].strip("_-")
    digest = hashlib.sha256(json.dumps([key, values], sort_keys=True, default=str).encode()).hexdigest()
    return f"{readable or 'run'}_{digest[:10]}"


@dataclass(frozen=True)
class Experiment:
    key: str  # of its notebook
    job: dict[str, Any]  # that notebook's entry, as `validated` gives it
    fixed: dict[str, Any]
    vary: dict[str, list[Any]]
    plot: dict[str, str]

    @cached_property
    def runs(self) -> dict[str, dict[str, Any]]:
        """The varied values of each run, by the name of its folder."""
        grid = (dict(zip(self.vary, values, strict=True)) for values in product(*self.vary.values()))
        return {_folder_name(values, self.key): values for values in grid}

    @cached_property
    def _counts(self) -> dict[str, str]:
        """The one file of counts for all the runs, if the experiment names none and needs another than its own."""
        own = self.job["defaults"].get("counts")
        if not isinstance(own, str) or "counts" in self._values:
            return {}
        chosen = sources.best_file(self._values, own)
        return {"counts": chosen} if chosen != own else {}

    @property
    def _values(self) -> dict[str, list[Any]]:
        return {name: [value] for name, value in self.fixed.items()} | self.vary

    def parameters(self, run: str) -> dict[str, Any]:
        return self.fixed | self.runs[run] | self._counts

    @cached_property
    def _files_in_code(self) -> list[str]:
        return declared.files_in_code(self.job["file"]) + declared.guessed(self.job["file"])

    def data(self, run: str) -> list[str]:
        """List the files that a run may read."""
        return declared.files_in(self.job["defaults"] | self.parameters(run)) + self._files_in_code

    def require_files(self, place: str) -> None:
        for name, values in self._values.items():
            for value in values:
                require_file(f"{place}.{name}", value, self.job["defaults"][name])


def _value(place: str, name: str, value: Any, job: dict[str, Any]) -> Any:
    default = job["defaults"].get(name)
    if isinstance(default, list) and isinstance(value, str) and name.endswith("regions"):
        value = [value]
    return checked(place, {name: value}, job["defaults"])[name]


def _experiment(name: str, entry: dict[str, Any], jobs: dict[str, dict[str, Any]]) -> Experiment:
    key, fixed, vary = entry["notebook"], entry.get("parameters") or {}, entry.get("vary") or {}
    if key not in jobs:
        raise InputError(f"{name}: there is no notebook {key!r}. There are: {', '.join(jobs)}.")
    if twice := [parameter for parameter in vary if parameter in fixed]:
        raise InputError(f"{name}: {twice[0]} is under both 'parameters' and 'vary'. Keep one.")
    if (size := math.prod(map(len, vary.values()))) > MOST_RUNS:
        raise InputError(f"{name} has {size:,} runs, and the most is {MOST_RUNS:,}. Vary fewer values.")
    job, place = jobs[key], key if name == TRY else name
    return Experiment(
        key,
        job,
        job["parameters"]
        | {parameter: _value(place, parameter, value, job) for parameter, value in fixed.items()},
        {
            parameter: [_value(place, parameter, value, job) for value in vary[parameter]]
            for parameter in vary
        },
        entry.get("plot", {}),
    )


def planned(
    config: dict[str, Any], jobs: dict[str, dict[str, Any]], asked: Collection[str] = ()
) -> dict[str, Experiment]:
    """Plan the experiments of a `config` that has been `validated` into these `jobs`.

    An experiment whose notebook is not listed, or whose counts are missing, is an error only if it is `asked` for.
    """
    entries = config.get("experiments") or {}
    wanted = [name for name, entry in entries.items() if entry["notebook"] in jobs or name in asked]
    experiments = {name: _experiment(name, entries[name], jobs) for name in wanted}
    for name in experiments.keys() & set(asked):
        experiments[name].require_files(name)
    return experiments


def job_name(experiment: str, run: str = "summary") -> str:
    """Name the receipt of an experiment's run, or of its summary."""
    return f"experiments/{experiment}/{run}"


def without_results(experiment: str) -> list[str]:
    """Give a line of warning if no run in an experiment's summary is ok."""
    summary = FOLDER / experiment / "summary.csv"
    if not summary.exists():
        return []
    with summary.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        statuses = [row.get("status") for row in csv.DictReader(file)]
    if "ok" in statuses or not any(statuses):
        return []
    return [
        f"No run of {experiment} is ok. {summary.as_posix()} has the causes, of which the first is: {statuses[0]}"
    ]


def _typed(text: str, default: Any) -> Any:
    """Parse a value from the command line according to its default.

    Text stays text wherever the notebook takes text, so that NO is Norway, and 01001 keeps its zero.
    """
    is_names = isinstance(default, list) and not text.startswith("[")
    if default is None or isinstance(default, str) or is_names:
        return text
    try:
        return float(text) if isinstance(default, float) else yaml.safe_load(text)
    except (ValueError, yaml.YAMLError):
        return text  # which is then refused, with an example of the right kind


def entry_to_try(words: list[str], jobs: dict[str, dict[str, Any]]) -> dict[str, Any]:
    """Turn the arguments of ./run try into a checked entry for an experiment.

    A single value is a grid of one, so that a run is identified by all its values, whatever was tried before.
    """
    if not words or "=" in words[0] or not all("=" in word for word in words[1:]):
        raise InputError(_USAGE)
    key, *settings = words
    known = jobs[key]["defaults"] if key in jobs else {}
    vary: dict[str, list[Any]] = {}
    for name, text in (setting.split("=", 1) for setting in settings):
        vary.setdefault(name, []).append(_typed(text, known.get(name)))
    entry = {"notebook": key, "vary": vary}
    _experiment(TRY, entry, jobs).require_files(key)
    return entry
