"""The ``verhulst`` command. Each subcommand imports only what it needs, so that the quick ones are quick."""

import logging
import math
import os
import re
import subprocess
import sys
from functools import partial
from pathlib import Path
from typing import Any

import click

from verhulst import InputError, project
from verhulst.cli.options import READING, WRITING, with_options
from verhulst.cli.output import check_empty, check_free, say
from verhulst.files import write_whole

__all__ = ["main"]

_BAD_INPUT_STATUS = 2  # the same as Click's for a bad option
_FORECAST_DECIMALS = 3  # of one case, which in a rate or a proportion is itself a small fraction
# How many letters of each go into a report's name. File systems limit the length of a name.
_LONGEST_STEM = 60
_LONGEST_REGION = 40
# The options that are parameters of the report's notebook. The others go into its ``reading``.
_NOTEBOOK_PARAMETERS = ("region", "column", "kind", "start", "end", "new_wave")


class _Commands(click.Group):
    """A command group that turns an `InputError` from any subcommand into one message, with no traceback."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            say(f"Error: {error}", err=True)
            ctx.exit(_BAD_INPUT_STATUS)


def _require_whole_project() -> None:
    if not (project.shipped() / "Snakefile").exists():
        raise InputError(
            "The student edition has only fit and forecast. This command needs the whole project."
        )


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
@with_options(READING)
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
    from verhulst.cli import answers
    from verhulst.fitting import fit as fit_cases

    number_or_auto = int(waves) if waves.isdecimal() else waves
    fitted = partial(fit_cases, model=model.lower(), waves=number_or_auto, method=method.lower())
    if all_regions and reading["region"]:
        raise InputError("Pass --region or --all-regions, but not both.")
    if all_regions or isinstance(reading["region"], list):
        answers.fit_regions(fitted, as_json, **reading)
    else:
        answers.fit_one(fitted, as_json, **reading)


@main.command()
@with_options(READING + WRITING)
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
    from verhulst import anomalies, forecasting
    from verhulst.cli.inputs import account, collected_warnings, read_file
    from verhulst.forecasting.hub import submission
    from verhulst.series import case_size

    for_hub = {name: reading.pop(name) for name in ("location", "target", "reference_date")}
    cases = read_file(**reading)
    if out is not None:
        check_free(out, force, reading["file"])
    with collected_warnings() as messages:
        if any(value is not None for value in for_hub.values()):
            quantiles = submission(cases, weeks, **for_hub)
        else:
            quantiles = forecasting.forecast(cases, weeks)
    decimals = _FORECAST_DECIMALS - math.floor(math.log10(case_size(cases.to_numpy())))
    table = quantiles.round({"value": decimals}).to_csv(index=False, lineterminator="\n")
    cases.attrs["warnings"] += anomalies.describe(cases) + messages
    say(account(cases), err=True)
    if out is None:
        click.echo(table, nl=False)
    else:
        write_whole(out, table)


@main.command()
@with_options(READING + WRITING)
def report(out: Path | None, force: bool, **reading: Any) -> None:
    """Write one HTML page: the answer, what was read, and each paper's view.

    The page opens offline. By default it is named after the file and the region, in the current folder.

    \b
    Examples:
      verhulst report cases.xlsx
      verhulst report who.csv --region "Côte d'Ivoire" --end 2020-09-30 --out wave1.html
    """
    _require_whole_project()
    from verhulst.cli.inputs import account, read_file
    from verhulst.report import make_report

    cases = read_file(**reading)
    file = reading.pop("file")
    region = reading["region"] or ""
    out = out or _default_report_file(file, region)
    check_free(out, force, file)
    say(account(cases), err=True)
    say("Fitting every model. This takes some seconds.", err=True)
    parameters = {name: reading.pop(name) for name in _NOTEBOOK_PARAMETERS}
    parameters["counts"] = str(file.resolve())
    parameters["reading"] = reading
    title = f"Report on {region or file.name}"
    page = make_report(parameters, title, progress=sys.stderr.isatty())
    write_whole(out, page)
    say(f"Wrote {out}")


@main.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path, readable=False))
def reproduce(folder: Path) -> None:
    """Lay the project out in a new or empty folder, and regenerate every figure and table there.

    \b
    Examples:
      verhulst reproduce papers
    """
    _require_whole_project()
    check_empty(folder)
    # The workflow is a program of its own, which uses this package.
    command = [sys.executable, "-m", "verhulst_workflow", "--reproduce", str(folder)]
    # Without PYTHONUTF8, Windows would use a local code page.
    sys.exit(subprocess.call(command, env=os.environ | {"PYTHONUTF8": "1"}))
