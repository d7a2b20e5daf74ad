"""./run homework and ./run mark, and their options."""

import os
import signal
from pathlib import Path

import click

from verhulst_workflow.homework.class_marking import mark_class
from verhulst_workflow.homework.handing_out import hand_out
from verhulst_workflow.homework.running import TIME_LIMIT
from verhulst_workflow.homework.tables import is_safe_name


def _path(typed: str) -> Path:
    """Resolve a path from the folder in which it was typed. Keep one inside the project relative, for portability."""
    path = Path(os.environ.get("VERHULST_CALLED_FROM", "."), Path(typed).expanduser()).resolve()
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path


def _name(typed: str) -> str:
    if not is_safe_name(typed):
        raise ValueError("give the homework's number, and a folder of your own with --from.")
    return str(int(typed)) if typed.isdecimal() else typed


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
def commands() -> None:
    pass


@commands.command()
@click.argument("number", type=_name)
@click.option("--roster", type=_path, required=True, metavar="FILE", help="CSV or Excel, with a column id.")
@click.option("--from", "own", type=_path, metavar="FOLDER", help="Your own homeworks, not the shipped ones.")
@click.option("--force", is_flag=True, help="Replace files that differ from what would be handed out now.")
def homework(number: str, roster: Path, own: Path | None, force: bool) -> None:
    """Give each student a notebook and their own counts, in build/homework/NUMBER/<id>/."""
    print(*hand_out(number, roster, own, force), sep="\n")


@commands.command()
@click.argument("number", type=_name)
@click.argument("folder", type=_path)
@click.option("--from", "own", type=_path, metavar="FOLDER", help="Your own homeworks, if they have moved.")
@click.option(
    "--time-limit",
    type=click.IntRange(min=4),
    default=TIME_LIMIT,
    show_default=True,
    metavar="SECONDS",
    help="For a notebook. A cell gets half of what is left.",
)
def mark(number: str, folder: Path, own: Path | None, time_limit: int) -> None:
    """Mark the notebooks in FOLDER/<id>/, into build/marks/NUMBER/. Marks typed into grades.csv there are kept.

    This runs the students' code with your rights, and is no sandbox. See docs/homework.md.
    """
    print(*mark_class(number, folder, own, time_limit), sep="\n")


def main(args: list[str]) -> None:
    for name in {"SIGTERM", "SIGHUP"} & set(dir(signal)):  # as for Ctrl+C, so that no kernel is left running
        signal.signal(getattr(signal, name), signal.default_int_handler)
    commands(args, prog_name="./run")
