"""The options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click


def _conditions(_context: click.Context, _option: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    if not all("=" in condition for condition in given):
        raise click.BadParameter("write it as COLUMN=VALUE.")
    conditions = dict(condition.split("=", 1) for condition in given)
    if len(conditions) < len(set(given)):
        raise click.BadParameter("a column can have only one value.")
    return conditions


def _regions(context: click.Context, _option: click.Parameter, given: tuple[str, ...]) -> Any:
    """Turn the --region values into None, one name or a list. Only `fit` accepts several."""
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


READING = [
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
WRITING = [
    click.option("--out", "-o", type=click.Path(path_type=Path), help="The file to write."),
    click.option("--force", is_flag=True, help="Replace that file if it exists."),
]


def with_options(options: list[Any]) -> Callable[[Any], Any]:
    """Combine `options` into one decorator, as if they were written one above another."""

    def decorate(command: Any) -> Any:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate
