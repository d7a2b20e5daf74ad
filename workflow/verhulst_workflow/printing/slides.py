"""A deck for each class. Its script is in the notebook, and calls up that run's equations, figures and numbers."""

import re
from pathlib import Path

from verhulst import InputError
from verhulst_workflow.printing import outputs
from verhulst_workflow.printing.chapter import OTHER_SETTINGS, Chapter, reworded
from verhulst_workflow.printing.typesetting import (
    DISPLAY_MATH,
    TAG,
    Press,
    call,
    enclosed,
    press,
    titled,
    with_curly_quotes,
    with_equations,
)
from verhulst_workflow.storing import tags_of

_PREDICTION = "What do you predict?"


class NotInThisRun(InputError):
    """A script asks for something that the executed notebook lacks."""


def _squeezed(text: str) -> str:
    return "".join(text.split())


def _names(listed: str) -> list[str]:
    return [name.strip() for name in listed.split(";") if name.strip()]


class _Deck:
    """Each public method answers a line of a script that begins with @ and its name."""

    def __init__(self, chapter: Chapter, at: Press) -> None:
        self._chapter, self._press = chapter, at
        cells = [cell for cell in chapter.notebook.cells if "solution" not in tags_of(cell)]
        self._prose = [cell for cell in cells if cell.cell_type == "markdown"]
        self._outputs = [output for cell in cells for output in outputs.outputs_of(cell)]

    def equation(self, wanted: str) -> str:
        """By its number, or else by a piece of its LaTeX."""
        equations = [found[0] for cell in self._prose for found in DISPLAY_MATH.finditer(cell.source)]
        numbered = [latex for latex in equations if wanted in TAG.findall(latex)]
        for latex in numbered or equations:
            if numbered or _squeezed(wanted) in _squeezed(latex):
                return with_equations(re.sub(r"[,.]\s*(\\tag\{.*?\})?\s*\$\$$", r" \1$$", latex))
        raise NotInThisRun

    def figure(self, name: str, top_share: str = "1", cut_at_left: str = "0", cut_at_top: str = "0") -> str:
        """A tall figure would be too small to read, so a script may take its top, less the labels of the whole."""
        if not any(isinstance(output, outputs.Figure) and output.name == name for output in self._outputs):
            raise NotInThisRun
        file = self._press.picture(self._chapter.vector_figure(name))
        return call("picture", file, name, float(top_share), float(cut_at_left), float(cut_at_top))

    def table(self, columns: str, rows: str = "") -> str:
        """The first table that has these columns, and rows that begin with these cells."""
        wanted = _names(columns)
        for output in self._outputs:
            if not isinstance(output, outputs.Table) or not set(wanted) <= set(output.rows[0]):
                continue
            header, *body = output.rows
            shown = [[row[header.index(name)] for name in wanted] for row in body]
            kept = [row for row in shown if not rows or row[0] in _names(rows)]
            if set(_names(rows)) <= {row[0] for row in kept}:
                return call("results", [wanted, *kept])
        raise NotInThisRun

    def output(self, words: str) -> str:
        """The first printed line or sentence that holds these words."""
        for output in self._outputs:
            if isinstance(output, outputs.Printed | outputs.Sentence):
                for line in output.text.splitlines():
                    if words in line:
                        return call("measured", " ".join(line.split()))
        raise NotInThisRun

    def exercise(self, number: str) -> str:
        for cell in self._prose:
            if "exercise" in tags_of(cell) and cell.source.startswith(f"**{number}. "):
                return with_equations(reworded(cell.source, cell))
        raise NotInThisRun

    def tally(self) -> str:
        sentence = self._chapter.tally
        if not sentence:
            raise NotInThisRun
        return call("measured", sentence)


def _line(line: str, deck: _Deck, title: str) -> str:
    if not line.startswith("@"):
        return line
    name, _, rest = line[1:].partition(" ")
    arguments = [argument.strip() for argument in rest.split(" | ") if argument.strip()]
    where = f"The slide {title!r} has the line {line!r}"
    try:
        return f"\n\n{getattr(deck, name)(*arguments)}\n\n"
    except NotInThisRun:
        raise NotInThisRun(f"{where}, and the executed notebook has no such thing.") from None
    except (AttributeError, TypeError, ValueError):
        raise InputError(f"{where}, which is none of those in docs/printing.md.") from None


def _slide(script: str, deck: _Deck) -> str:
    title, *lines = script.strip().splitlines()
    body = "\n".join(_line(line, deck, title) for line in lines)
    has_figure = any(line.startswith("@figure") for line in lines)
    kind = "figure-slide" if has_figure else "prediction" if title == _PREDICTION else "slide"
    return enclosed(kind, body, with_curly_quotes(title))


def _markdown(chapter: Chapter, at: Press, made_by: str) -> str:
    title, source, _ = chapter.opening
    notice = OTHER_SETTINGS if chapter.has_other_settings else ""
    parts = [titled(title), call("opening", title, with_curly_quotes(source), made_by, notice)]
    deck = _Deck(chapter, at)
    for script in re.split(r"^## ", chapter.script("slides"), flags=re.MULTILINE)[1:]:
        try:
            parts.append(_slide(script, deck))
        except NotInThisRun as error:
            if not chapter.has_other_settings:  # under which the paper's own case is not computed
                raise InputError(f"{chapter.key}: {error}") from None
    return "".join(parts)


def build(target: Path, chapters: list[Chapter], made_by: str) -> None:
    with press(target) as at:
        for chapter in chapters:
            at.set(chapter.key, "slides.typ", _markdown(chapter, at, made_by))
