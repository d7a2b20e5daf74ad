"""The ``verhulst`` command. Each subcommand imports only what it needs, so that the quick ones are quick."""

import json
import logging
import math
import os
import re
import subprocess
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from verhulst import InputError
from verhulst._files import write_whole
from verhulst_outbreak.output import check_free

if TYPE_CHECKING:
    import pandas as pd

    from verhulst.fitting import Fit
    from verhulst_outbreak.forecasting.answering import Answer

__all__ = ["main"]

_BAD_INPUT_STATUS = 2  # as Click has it for a bad option
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")  # all but the newline
_HEADING_WIDTH = 15  # letters, in the account of what was read
_FORECAST_DECIMALS = 3  # of one case, which in a rate or a proportion is itself a small fraction
# How many letters of each go into a report's name. File systems limit the length of a name.
_LONGEST_STEM = 60
_LONGEST_REGION = 40
# The options that are parameters of the report's notebook. The others go into its ``reading``.
_NOTEBOOK_PARAMETERS = ("region", "column", "kind", "start", "end", "new_wave")


def _say(text: str, err: bool = False) -> None:
    """Print, without letting a file's control characters steer the terminal."""
    safe = _CONTROL_CHARACTERS.sub(" ", text)
    stream = sys.stderr if err else sys.stdout
    encoding = stream.encoding or "utf-8"
    printable = safe.encode(encoding, "backslashreplace").decode(encoding)
    click.echo(printable, err=err)


class _Commands(click.Group):
    """Turns an `InputError` from any subcommand into one message, with no traceback."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            _say(f"Error: {error}", err=True)
            ctx.exit(_BAD_INPUT_STATUS)
        except ModuleNotFoundError as error:
            if error.name not in ("verhulst_outbreak.report", "verhulst_workflow"):
                raise
            ctx.fail("The student edition has only fit and forecast. This command needs the whole project.")


def _conditions(_context: click.Context, _option: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    if not all("=" in condition for condition in given):
        raise click.BadParameter("write it as COLUMN=VALUE.")
    conditions = dict(condition.split("=", 1) for condition in given)
    if len(conditions) < len(set(given)):
        raise click.BadParameter("a column can have only one value.")
    return conditions


def _regions(context: click.Context, _option: click.Parameter, given: tuple[str, ...]) -> Any:
    """One name or None. Only `fit` takes several, and gets a list."""
    names = list(dict.fromkeys(given))
    if len(names) < 2:
        return names[0] if names else None
    if context.command.name != "fit":
        raise click.BadParameter(f"{context.command.name} takes one region. Run it once for each.")
    return names


def _kind(_context: click.Context, _option: click.Parameter, cumulative: bool | None) -> str | None:
    if cumulative is None:
        return None
    return "cumulative" if cumulative else "incident"


_READING = [
    click.argument("file", type=click.Path(path_type=Path, readable=False)),
    click.option(
        "--region",
        multiple=True,
        callback=_regions,
        help="A name in any column, or of a column. Case and accents do not matter.",
    ),
    click.option("--column", help="The column of counts, by name or number. By default, the cases."),
    click.option("--start", metavar="DATE", help="The first day to use, as 2020-03-31, or a number."),
    click.option("--end", metavar="DATE", help="The last day to use."),
    click.option("--new-wave", is_flag=True, help="Count only the cases since --start."),
    click.option(
        "--cumulative/--incident", "kind", default=None, callback=_kind, help="Totals, or per period."
    ),
    click.option(
        "--where", multiple=True, metavar="COLUMN=VALUE", callback=_conditions, help="Keep only such rows."
    ),
    click.option("--sheet", help="The sheet, if several hold counts."),
    click.option("--date-column", help="The column of dates, by name or number; or several, as year+week."),
    click.option("--day-first/--month-first", "dayfirst", default=None, help="How to read 01/02/2020."),
    click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark."),
    click.option(
        "--duplicates",
        type=click.Choice(["last", "sum", "all"]),
        help="For a date with several counts. Only all adds a total to its parts.",
    ),
    click.option(
        "--week-calendar", type=click.Choice(["mmwr", "iso"], case_sensitive=False), help="Of numbered weeks."
    ),
    click.option("--line-list/--no-line-list", default=None, help="Whether each row is one case."),
    click.option(
        "--drop-last", default=0, metavar="N", type=click.IntRange(0), help="Leave out the last N periods."
    ),
]
_WRITING = [
    click.option("--out", "-o", type=click.Path(path_type=Path), help="The file to write."),
    click.option("--force", is_flag=True, help="Replace that file if it exists."),
]


def _with_options(options: list[Any]) -> Callable[[Any], Any]:
    """One decorator that stands for these, written one above another."""

    def decorate(command: Any) -> Any:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


@contextmanager
def _collected_warnings() -> Iterator[list[str]]:
    """The library's warnings, for a command to print in its own way. The list is filled at the end."""
    messages: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield messages
    messages += [str(warning.message) for warning in caught if warning.category is UserWarning]


def _read(file: Path, start: str | None, end: str | None, new_wave: bool, **reading: Any) -> "pd.Series":
    from verhulst.counts import read_counts

    return _in_window(partial(read_counts, file, **reading), start, end, new_wave)


def _in_window(
    read: Callable[[], "pd.Series"], start: str | None, end: str | None, new_wave: bool
) -> "pd.Series":
    from verhulst.counts import window

    if new_wave and start is None:
        raise InputError("--new-wave counts from --start, so give that too.")
    with _collected_warnings() as messages:
        cases = read()
    cases = window(cases, start, end, new_wave=new_wave)
    # Revisions and backlogs are described later, for the window alone.
    cases.attrs["warnings"] = messages
    return cases


def _account(cases: "pd.Series") -> str:
    """What was read, and the warnings about it."""
    lines = []
    for heading, text in cases.attrs["reading"].items():
        lines.append(f"{heading}:".ljust(_HEADING_WIDTH) + str(text))
    for message in cases.attrs["warnings"]:
        lines.append(f"Warning: {message}")
    return "\n".join(lines)


def _finite_or_none(value: float) -> float | None:
    """JSON has no infinity."""
    return value if math.isfinite(value) else None


def _json_answer(result: "Fit", answer: "Answer", reading_warnings: list[str]) -> dict[str, Any]:
    import pandas as pd

    index = result.cases.index
    first_date = last_date = None
    if isinstance(index, pd.DatetimeIndex):
        first_date = f"{index[0]:%Y-%m-%d}"
        last_date = f"{index[-1]:%Y-%m-%d}"
    total = float(result.cases.iloc[-1])
    low, high = result.final_size_interval
    ahead = answer.outlook
    return {
        "model": result.model,
        "waves": result.waves,
        "method": result.method,
        "n": len(index),
        "first_date": first_date,
        "last_date": last_date,
        "last_cumulative": int(total) if total.is_integer() else total,
        "params": {name: _finite_or_none(value) for name, value in result.params.items()},
        "rss": result.rss,
        "final_size": result.final_size,
        "final_size_interval": [low, high if result.identified else None],
        "identified": result.identified,
        "warnings": reading_warnings + result.warnings,
        "outlook": ahead.median if ahead else None,
        "outlook_interval": ahead.interval if ahead else None,
        "growth_rate_interval": result.growth_rate_interval,
        "doubling_time": answer.trend.doubling_time if answer.trend else None,
        **answer.as_json(),
        "plateau_passed": result._is_passed,
    }


def _fit_regions(
    fitted: Callable[["pd.Series"], "Fit"],
    as_json: bool,
    file: Path,
    region: list[str] | None,
    start: str | None,
    end: str | None,
    new_wave: bool,
    **reading: Any,
) -> None:
    """A region that cannot be fitted is a row with its reason, and stops no other."""
    from verhulst_outbreak.comparing import as_table
    from verhulst_outbreak.forecasting.answering import Answer
    from verhulst_outbreak.reading import region_readers

    rows = []
    for name, read in region_readers(file.expanduser(), region or [], **reading).items():
        try:
            cases = _in_window(read, start, end, new_wave)
            answer = _json_answer(fitted(cases), Answer.of(cases), cases.attrs["warnings"])
            rows.append({"region": name, "status": "ok", **answer, "reading": cases.attrs["reading"]})
        except InputError as error:
            rows.append({"region": name, "status": str(error)})
    if all(row["status"] != "ok" for row in rows):
        raise InputError(f"No region can be fitted. For {rows[0]['region']}: {rows[0]['status']}")
    _say(as_table(rows), err=as_json)
    if as_json:
        _say(json.dumps(rows, indent=2, allow_nan=False))
    if region and (failed := [row["region"] for row in rows if row["status"] != "ok"]):
        raise InputError(f"There is no answer for {'; '.join(failed)}. Its row says why.")


def _default_report_file(counts_file: Path, region: str) -> Path:
    words = f"{counts_file.stem[:_LONGEST_STEM]} {region[:_LONGEST_REGION]} report"
    stem = re.sub(r"\W+", "-", words).strip("-")
    return Path(f"{stem}.html")


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(package_name="verhulst")
def main() -> None:
    """Put a file of outbreak counts (CSV, TSV or Excel) through the methods of five papers.

    \b
    Examples:
      verhulst fit who.csv --region Austria --end 2020-04-23
      verhulst report cases.xlsx
    """
    log = logging.getLogger("verhulst")  # the progress of long work
    log.handlers = [logging.StreamHandler()]
    log.propagate = False
    log.setLevel(logging.INFO if sys.stderr.isatty() else logging.WARNING)


@main.command()
@_with_options(_READING)
@click.option(
    "--model", default="logistic", help="logistic (the default), gompertz, richards or generalized."
)
@click.option("--waves", default="1", metavar="N|auto", help="How many curves to sum. By default 1.")
@click.option("--method", default="cumulative", help="cumulative (the default), rate, poisson or negbin.")
@click.option("--all-regions", is_flag=True, help="A row for each region in the file.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object; the words go to stderr.")
def fit(model: str, waves: str, method: str, all_regions: bool, as_json: bool, **reading: Any) -> None:
    """The trend now, the next four weeks and the rest of the wave; then one growth curve.

    Repeat --region, or pass --all-regions, for a table with a row for each. --json then prints a list.

    \b
    Examples:
      verhulst fit who.csv --region Austria --end 2020-04-23
      verhulst fit who.csv --region Spain --waves auto --json
      verhulst fit who.csv --region Italy --region Spain
      verhulst fit weekly.xlsx --column deaths --incident --model gompertz
    """
    from verhulst.fitting import fit as fit_cases
    from verhulst.fitting.summary import in_words
    from verhulst_outbreak.forecasting.answering import Answer

    number_or_auto = int(waves) if waves.isdecimal() else waves
    fitted = partial(fit_cases, model=model.lower(), waves=number_or_auto, method=method.lower())
    if all_regions and reading["region"]:
        raise InputError("Pass --region or --all-regions, but not both.")
    if all_regions or isinstance(reading["region"], list):
        _fit_regions(fitted, as_json, **reading)
        return

    cases = _read(**reading)
    result = fitted(cases)
    answer = Answer.of(cases)
    if as_json:
        _say(f"{answer}\n\n{_account(cases)}", err=True)
        _say(json.dumps(_json_answer(result, answer, cases.attrs["warnings"]), indent=2, allow_nan=False))
    else:
        _say(f"{answer}\n\n{in_words(result, after_outlook=answer.outlook is not None)}\n\n{_account(cases)}")


@main.command()
@_with_options(_READING + _WRITING)
@click.option("--weeks", default=4, help="How many weeks ahead, up to 8. By default 4.")
@click.option("--location", help="For a hub: its code for the place, such as 06 or US.")
@click.option("--target", help="For a hub: its name for the count, such as 'wk inc flu hosp'.")
@click.option(
    "--reference-date",
    metavar="DATE",
    help="For a hub: the Saturday that ends horizon 0. By default, a week after the counts' last Saturday.",
)
def forecast(weeks: int, out: Path | None, force: bool, **reading: Any) -> None:
    """Forecast the next weeks' new cases, as quantiles in the hubverse's CSV format.

    The table goes to standard output or to --out, and what was read to stderr. With --location and --target, it has
    FluSight's columns and horizons.

    \b
    Examples:
      verhulst forecast who.csv --region Austria
      verhulst forecast cases.xlsx --end 2020-04-01 --weeks 2 --out april.csv
      verhulst forecast flu.csv --region California --location 06 --target "wk inc flu hosp"
    """
    from verhulst import _oddities
    from verhulst.series import case_size
    from verhulst_outbreak import forecasting
    from verhulst_outbreak.forecasting.hub import submission

    for_hub = {name: reading.pop(name) for name in ("location", "target", "reference_date")}
    cases = _read(**reading)
    if out is not None:
        check_free(out, force, reading["file"])
    with _collected_warnings() as messages:
        if any(value is not None for value in for_hub.values()):
            quantiles = submission(cases, weeks, **for_hub)
        else:
            quantiles = forecasting.forecast(cases, weeks)
    decimals = _FORECAST_DECIMALS - math.floor(math.log10(case_size(cases.to_numpy())))
    table = quantiles.round({"value": decimals}).to_csv(index=False, lineterminator="\n")
    cases.attrs["warnings"] += _oddities.describe(cases) + messages
    _say(_account(cases), err=True)
    if out is None:
        click.echo(table, nl=False)
    else:
        write_whole(out, table)


@main.command()
@_with_options(_READING + _WRITING)
def report(out: Path | None, force: bool, **reading: Any) -> None:
    """Write one HTML page: the answer, what was read, and each paper's view.

    The page opens offline. By default it is named after the file and the region, in the current folder.

    \b
    Examples:
      verhulst report cases.xlsx
      verhulst report who.csv --region "Côte d'Ivoire" --end 2020-09-30 --out wave1.html
    """
    from verhulst_outbreak.report import make_report

    cases = _read(**reading)
    file = reading.pop("file")
    region = reading["region"] or ""
    out = out or _default_report_file(file, region)
    check_free(out, force, file)
    _say(_account(cases), err=True)
    _say("Fitting every model. This takes some seconds.", err=True)
    parameters = {name: reading.pop(name) for name in _NOTEBOOK_PARAMETERS}
    parameters["counts"] = str(file.resolve())
    parameters["reading"] = reading
    title = f"Report on {region or file.name}"
    page = make_report(parameters, title, progress=sys.stderr.isatty())
    write_whole(out, page)
    _say(f"Wrote {out}")


@main.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path, readable=False))
def reproduce(folder: Path) -> None:
    """Lay the project out in a new or empty folder, and regenerate every figure and table there.

    \b
    Examples:
      verhulst reproduce papers
    """
    from verhulst_workflow.layout import lay_out

    lay_out(folder)
    command = [sys.executable, "-m", "verhulst_workflow.console", "--cores", "all", "--keep-going"]
    command += ["--workflow-profile", "workflow/profiles/default"]
    as_in_run = {"OMP_NUM_THREADS": "1", "PYTHONUTF8": "1"}  # the script `run` says why
    status = subprocess.call(command, cwd=folder, env=os.environ | as_in_run)
    if status != 0:
        raise click.ClickException(
            f"A notebook failed: see above. The project in {folder} has its own ./run."
        )
    _say(f"All of this is in {folder}.")
