"""Run Snakemake and show its progress, then what ran, what changed and where to look. Its own output goes to a log."""

import errno
import io
import logging
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from itertools import takewhile
from pathlib import Path
from typing import IO, Any

import yaml
from snakemake.cli import args_to_api, parse_args
from snakemake.exceptions import WorkflowError
from snakemake.logging import logger

from verhulst import InputError
from verhulst_workflow import failures
from verhulst_workflow.experiments.plan import entry_to_try, without_results
from verhulst_workflow.pipeline import changes
from verhulst_workflow.pipeline.config import TRY, validated
from verhulst_workflow.pipeline.notebooks import of_week
from verhulst_workflow.pipeline.records import write_json
from verhulst_workflow.progress import Progress, say

_LOG = Path("build/logs/snakemake.log")
_TO_TRY = Path("build/try.json")  # a file, since jobs on a cluster read the configuration again
_BAD_INPUT = 2
_WHERE = {
    "book": "The book is build/book/index.html.",
    "pdf": "The articles are in build/pdf/.",
    "slides": "The decks are in build/slides/.",
    "course": "The student edition is build/course/.",
    "course_week": "Each week is a folder build/course-<number>/.",
    "archive": "The archive is build/archive.zip.",
    "world_scores": "The scores are in build/world/.",
    "calibration": "The weights are in build/calibration/.",
}


def _is_no_banner(record: logging.LogRecord) -> bool:
    is_banner = str(getattr(record, "event", "")) == "workflow_started"
    return not (is_banner or str(record.msg).startswith("Assuming unrestricted"))


@contextmanager
def _held_back(descriptor: int, said: list[str]) -> Iterator[IO[str]]:
    """Collect in `said` what jobs write to a file descriptor, to show it later. Yield the original stream."""
    with tempfile.TemporaryFile() as held, open(os.dup(descriptor), "w", errors="replace") as real:
        os.dup2(held.fileno(), descriptor)
        try:
            yield real
        finally:
            os.dup2(real.fileno(), descriptor)
            held.seek(0)
            said += held.read().decode(errors="replace").splitlines()


def _configuration() -> dict[str, Any]:
    """Read config.yaml. If it is invalid, name it in the error, which Snakemake would not do."""
    try:
        config = yaml.safe_load(Path("config.yaml").read_bytes())
    except yaml.YAMLError as error:
        raise InputError(f"config.yaml is truncated, or is not valid YAML: {error}") from None
    if not isinstance(config, dict):
        raise InputError("config.yaml is empty or truncated: it must list the notebooks.")
    return config


def _with_try(argv: list[str], config: dict[str, Any]) -> list[str]:
    """Rewrite the arguments `try KEY NAME=VALUE ...` as an experiment's target. Flags may follow them."""
    if TRY not in argv:
        return argv
    start = argv.index(TRY) + 1
    stop = next((i for i in range(start, len(argv)) if argv[i].startswith("-")), len(argv))
    entry = entry_to_try(argv[start:stop], validated(config))
    if TRY in (config.get("experiments") or {}):
        raise InputError("config.yaml: ./run try needs the name try, so give your experiment another.")
    write_json(_TO_TRY, {"experiments": {TRY: entry}})
    return [TRY, *argv[: start - 1], *argv[stop:], "--configfile", str(_TO_TRY)]


def _with_weeks(argv: list[str], config: dict[str, Any]) -> list[str]:
    """Rewrite the arguments `course 3` as the target that builds that week's folder."""
    start = argv.index("course") + 1 if "course" in argv else len(argv)
    weeks = [int(word) for word in takewhile(str.isdecimal, argv[start:])]
    if not weeks:
        return argv
    for week in weeks:
        of_week(week, [job["file"] for job in validated(config).values()])
    return [
        *argv[: start - 1],
        *(f"build/course-{week}/.built" for week in weeks),
        *argv[start + len(weeks) :],
    ]


def _parsed(argv: list[str]) -> tuple[Any, Any]:
    """Parse Snakemake's arguments. Hide its remark on the profile, but show any error about a flag."""
    remarks = io.StringIO()
    try:
        with redirect_stderr(remarks):
            return parse_args(argv)
    except SystemExit:
        sys.stderr.writelines(remarks.getvalue().splitlines(keepends=True)[-1:])
        raise


def _summary(
    progress: Progress, before: changes.Snapshot, seconds: float, said: list[str], keys: list[str]
) -> list[str]:
    ran = [rule for rule in (*keys, "ledger") if rule in progress.finished]
    meanwhile = changes.meanwhile(list(progress.finished))
    lines = [f"Done in {seconds:.0f} s." if progress.finished else "Everything is up to date."]
    if ran:
        lines += changes.since(before) or ["Nothing in figures/ changed."]
    lines += [*said, *changes.reminders(keys)]
    if ran:
        lines.append("The results are in figures/, and the executed notebooks in build/notebooks/.")
    return lines + [where for rule, where in _WHERE.items() if rule in progress.finished] + meanwhile


def _quietly(parser: Any, args: Any, config: dict[str, Any]) -> int:
    if os.path.exists(".snakemake") and not os.access(".snakemake", os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), ".snakemake")
    before, start = changes.Snapshot.taken(), time.monotonic()
    listed = config.get("experiments")  # the Snakefile refuses any but a mapping
    experiments = {TRY, *(listed if isinstance(listed, dict) else ())}
    progress = Progress({"all", *experiments})
    logger.addFilter(progress)
    printed: list[str] = []
    complaints: list[str] = []
    _LOG.parent.mkdir(parents=True, exist_ok=True)
    with (
        _LOG.open("w", buffering=1, encoding="utf-8") as log,
        _held_back(1, printed) as terminal,
        _held_back(2, complaints),
        redirect_stdout(terminal),
        redirect_stderr(log),
    ):
        try:
            status = 0 if args_to_api(args, parser) else 1
        except SystemExit as refusal:  # from the Snakefile, which has said why
            status = refusal.code if isinstance(refusal.code, int) else 1

    if progress.is_interrupted:
        say(*changes.since(before), "Interrupted. The next run goes on from here.")
        raise KeyboardInterrupt
    if status != 0:
        say(*changes.since(before), *printed)
        print(*failures.causes(complaints, progress.failed, progress.errors), sep="\n", file=sys.stderr)
        if progress.is_planned and not any(job.log for job in progress.failed):
            print(f"The log is {_LOG.as_posix()}.", file=sys.stderr)
        return status if progress.is_planned else _BAD_INPUT
    if not progress.is_planned:
        say(*printed, *_LOG.read_text("utf-8").splitlines(), *complaints)
        return 0
    fruitless = [line for name in args.targets if name in experiments for line in without_results(name)]
    if progress.finished or not fruitless:
        seconds = time.monotonic() - start
        say(*_summary(progress, before, seconds, [*printed, *complaints], list(config["notebooks"])))
    for line in fruitless:
        print(line, file=sys.stderr)
    return 1 if fruitless else 0


def main(argv: list[str]) -> int:
    """Run Snakemake with these arguments, and give its exit status."""
    config = _configuration()
    sys.argv = ["run", *_with_try(_with_weeks(argv, config), config)]  # the Snakefile looks there too
    try:
        parser, args = _parsed(sys.argv[1:])
        if not args.verbose:
            logger.addFilter(_is_no_banner)
        if args.dryrun or args.verbose or args.printshellcmds or args.debug:
            return 0 if args_to_api(args, parser) else 1
        return _quietly(parser, args, config)
    except WorkflowError as error:
        raise InputError(str(error)) from None
