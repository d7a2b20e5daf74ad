"""Follow a run of Snakemake by its events, and print a line as its jobs finish."""

import logging
import time
from collections import Counter
from typing import Any

_RUN_OF_EXPERIMENT = "experiment_run"
_PAUSE = 5  # seconds between two lines about an experiment's runs


def say(*lines: str) -> None:
    for line in lines:
        print(line, flush=True)


class Progress(logging.Filter):
    """A log filter that follows Snakemake's events, to print progress and collect errors."""

    def __init__(self, mere_targets: set[str]) -> None:
        super().__init__()
        self._mere_targets = mere_targets  # rules that only ask for others
        self.is_planned = False  # stays False if Snakemake only answers a query, or cannot start
        self.is_interrupted = False
        self.finished: Counter[str] = Counter()
        self.errors: list[str] = []
        self.failed: list[Any] = []  # Snakemake's record of each job
        self._planned: dict[str, int] = {}
        self._started: dict[int, tuple[str, float]] = {}
        self._last_line = 0.0

    def filter(self, record: Any) -> bool:
        event = str(getattr(record, "event", ""))
        if event == "run_info" and not self.is_planned:
            self._plan(record.stats)
        elif event == "job_info":
            self._started[record.jobid] = record.rule_name, time.monotonic()
        elif event == "job_finished" and record.job_id in self._started:
            self._finish(*self._started[record.job_id])
        elif event == "job_error":
            self.failed.append(record)
        elif record.levelno >= logging.ERROR:
            self.errors.append(str(record.msg))
        elif str(record.msg).startswith("Terminating processes on user request"):
            self.is_interrupted = True
        elif str(record.msg).startswith("Nothing to be done"):
            self.is_planned = True
        return True

    def _plan(self, stats: dict[str, int]) -> None:
        self.is_planned = True
        self._planned = {
            rule: count for rule, count in stats.items() if rule not in {*self._mere_targets, "total"}
        }
        names = [_counted(rule, count) for rule, count in self._planned.items()]
        say(f"To do: {', '.join(names)}.")

    def _finish(self, rule: str, started: float) -> None:
        if rule not in self._planned:
            return
        self.finished[rule] += 1
        now, is_last = time.monotonic(), self.finished[rule] == self._planned[rule]
        if is_last or now - self._last_line > _PAUSE:
            self._last_line = now
            what = f"{_counted(rule, 1)}, {now - started:.0f} s"
            if self._planned[rule] > 1 or rule == _RUN_OF_EXPERIMENT:
                what = _counted(rule, self.finished[rule])
            say(f"  [{self.finished.total()}/{sum(self._planned.values())}] {what}")


def _counted(rule: str, count: int) -> str:
    if rule == _RUN_OF_EXPERIMENT:
        return f"{count:,} run{'s' * (count > 1)}"
    if rule == "experiment_summary":
        return "the summary"
    return rule if count == 1 else f"{rule} ({count} jobs)"
