"""A deck for each class. Its script is in the notebook, and calls up that run's equations, figures and numbers."""

import re
from pathlib import Path

import pandas as pd
from matplotlib import rc_context
from matplotlib.figure import Figure

from verhulst import InputError
from verhulst_workflow.editions.printing import outputs, slide_pictures
from verhulst_workflow.editions.printing.chapter import Chapter, reworded
from verhulst_workflow.editions.printing.typesetting import (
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
from verhulst_workflow.pipeline.parameters import tags_of

_PREDICTION = "What do you predict?"
_EXPLAINED = "explained: we get it once a cause is put into the computation"
_PICTURES = ("@figure", "@bars", "@scatter", "@tally")


class NotInThisRun(InputError):
    """The error for a script that asks for something that the executed notebook lacks."""


def _squeezed(text: str) -> str:
    return "".join(text.split())


def _names(listed: str) -> list[str]:
    return [name.strip() for name in listed.split(";") if name.strip()]


class _Deck:
    """The content of one deck. Each public method renders a line of the script that begins with @ and its name."""

    def __init__(self, chapter: Chapter, at: Press) -> None:
        self._chapter, self._press = chapter, at
        self.pictures: dict[str, Figure] = {}  # by the file that each is to become
        cells = [cell for cell in chapter.notebook.cells if "solution" not in tags_of(cell)]
        self._prose = [cell for cell in cells if cell.cell_type == "markdown"]
        self._outputs = [output for cell in cells for output in outputs.outputs_of(cell)]

    def equation(self, wanted: str) -> str:
        """Render an equation, found by its number or else by a piece of its LaTeX."""
        equations = [found[0] for cell in self._prose for found in DISPLAY_MATH.finditer(cell.source)]
        numbered = [latex for latex in equations if wanted in TAG.findall(latex)]
        for latex in numbered or equations:
            if numbered or _squeezed(wanted) in _squeezed(latex):
                return with_equations(re.sub(r"[,.]\s*(\\tag\{.*?\})?\s*\$\$$", r" \1$$", latex))
        raise NotInThisRun

    def _shown(self, fig: Figure, place: str = "") -> str:
        file = f"{self._chapter.key}.{len(self.pictures)}.pdf"
        self.pictures[file] = fig
        return call("picture", file, place)

    def figure(self, name: str, panels: str = "") -> str:
        if not any(isinstance(output, outputs.Figure) and output.name == name for output in self._outputs):
            raise NotInThisRun
        saved = self._chapter.pickled_figure(name)
        if not saved.stat().st_size:  # it could not be pickled, so it is shown as it is
            return call("as-it-is", self._press.picture(self._chapter.vector_figure(name)))
        try:
            return self._shown(*slide_pictures.figure(saved, panels))
        except KeyError:
            raise NotInThisRun from None

    def _columns(self, columns: str, rows: str = "") -> pd.DataFrame:
        """Select columns and rows from the first table that has them all. A row is named by its first cell."""
        labels = {}
        for column in _names(columns):
            name, _, label = column.partition(" -> ")
            labels[name] = label or name
        for output in self._outputs:
            if not isinstance(output, outputs.Table) or not set(labels) <= set(output.rows[0]):
                continue
            table = pd.DataFrame(output.rows[1:], columns=output.rows[0])[list(labels)].rename(columns=labels)
            first_cells = table.iloc[:, 0]
            if set(_names(rows)) <= set(first_cells):
                return table.set_axis(list(first_cells)).loc[_names(rows)] if rows else table
        raise NotInThisRun

    def table(self, columns: str, rows: str = "") -> str:
        table = self._columns(columns, rows)
        return call("results", [list(table), *table.to_numpy().tolist()])

    def bars(self, columns: str, label: str, rows: str = "") -> str:
        return self._shown(slide_pictures.bars(self._columns(columns, rows), label))

    def scatter(self, columns: str) -> str:
        return self._shown(slide_pictures.scatter(self._columns(columns)))

    def output(self, words: str) -> str:
        """Render the first printed line or sentence that holds these words."""
        for output in self._outputs:
            if isinstance(output, outputs.Printed | outputs.Sentence):
                for line in output.text.splitlines():
                    if words in line:
                        return call("par", " ".join(line.split()))
        raise NotInThisRun

    def exercise(self, number: str) -> str:
        for cell in self._prose:
            if "exercise" in tags_of(cell) and cell.source.startswith(f"**{number}. "):
                return with_equations(reworded(cell.source, cell))
        raise NotInThisRun

    def tally(self) -> str:
        if not (tally := self._chapter.tally):
            raise NotInThisRun
        inputs = f"Left out: {tally.pop('inputs')} inputs, such as values that were chosen"
        table = pd.DataFrame({_EXPLAINED: list(tally), "results": list(map(str, tally.values()))})
        return self._shown(slide_pictures.bars(table, "printed results"), inputs)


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
    has_picture = any(line.startswith(_PICTURES) for line in lines)
    return enclosed("slide", body, with_curly_quotes(title), has_picture, title == _PREDICTION)


def _every_figure(chapter: Chapter) -> str:
    """Write a script for a run on other data, which has none: each figure, under the heading of its section."""
    heading, slides = chapter.opening[0], []
    for cell in chapter.notebook.cells:
        if cell.cell_type == "markdown":
            heading = [heading, *re.findall(r"^##+ (.+)", cell.source, re.MULTILINE)][-1]
        figures = [output for output in outputs.outputs_of(cell) if isinstance(output, outputs.Figure)]
        slides += [f"## {heading}\n@figure {figure.name}" for figure in figures]
    return "\n".join(slides)


def _markdown(chapter: Chapter, deck: _Deck, made_by: str) -> str:
    title, source, _ = chapter.opening
    parts = [titled(title), call("opening", title, with_curly_quotes(source), made_by, chapter.notice)]
    for script in re.split(r"^## ", chapter.script("slides") or _every_figure(chapter), flags=re.MULTILINE)[
        1:
    ]:
        try:
            parts.append(_slide(script, deck))
        except NotInThisRun as error:
            if not chapter.has_other_settings:  # under which the paper's own case is not computed
                raise InputError(f"{chapter.key}: {error}") from None
    return "".join(parts)


def build(target: Path, chapters: list[Chapter], made_by: str) -> None:
    with press(target) as at, rc_context({"text.parse_math": False}):  # a region named $x$ stays text
        for chapter in chapters:
            deck = _Deck(chapter, at)
            document = at.set(chapter.key, "slides.typ", _markdown(chapter, deck, made_by))
            for room in document.measurements(drawn=False):
                slide_pictures.save(
                    deck.pictures[room["file"]], room["width"], room["height"], at.folder / room["file"]
                )
            document.print(drawn=True)
