"""What a notebook shows and saves: its figures, its tables and its part of the ledger.

The ledger lists each number that a paper prints beside our recomputed value, with a verdict. A notebook does
all this through `Paper`. Behind it, `_case` loads the paper's settings, `claims` keeps the ledger,
`_comparison` displays it, and `_records` saves what the workflow needs.
"""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from verhulst import InputError, _comparison, _display, _records, _vega, claims, project
from verhulst._case import Case
from verhulst.claims import WINDOWS, Ledger, Value
from verhulst.conventions import AS_SPELT, CHANGED, MODE, REPORT, VEGA_LITE
from verhulst.figures import Drawing
from verhulst.files import write_whole
from verhulst.plots import use_house_style_for_good
from verhulst.sliders import Frames, Panel, Slider
from verhulst.tables import Decimals, as_csv, as_text, last_places, number

__all__ = ["Paper", "Placeholder", "Supplement", "say", "show"]

_KEYBOARD_HINT = "(The arrow keys move a slider too; in JupyterLab, hold Shift.)"
_NOTHING_TO_COMPARE = "These are not the paper's settings, so there is nothing to compare."


def say(text: str) -> None:
    """Display a sentence.

    Parameters
    ----------
    text : str
        It stays text: no markup or mathematics in it is interpreted.

    Examples
    --------
    A notebook shows the HTML. Elsewhere, IPython prints both forms.

    >>> from verhulst.paper import say
    >>> say(f"R is about {0.8312:.1f} < 1.")  # doctest: +ELLIPSIS
    {'text/html': '<p ...>R is about 0.8 &lt; 1.</p>', 'text/plain': 'R is about 0.8 < 1.'}
    """
    _display.sentence(text)


def show(table: pd.DataFrame, digits: int = 4, decimals: Decimals = None) -> None:
    r"""Display every row of a table.

    Parameters
    ----------
    table : pandas.DataFrame
        Its index is shown if it has a name.
    digits : int, optional
        How many significant digits to show.
    decimals : int or dict, optional
        First rounds all columns, or the named ones, as ``DataFrame.round`` does. Round here and not
        beforehand: the checks take any other whole number for a count, which may never change.

    Examples
    --------
    A notebook shows the HTML. Elsewhere, IPython prints both forms.

    >>> import pandas as pd
    >>> from verhulst.paper import show
    >>> show(pd.DataFrame({"r": [0.225683]}), digits=3)  # doctest: +ELLIPSIS
    {'text/html': '<table ...<td>0.226</td>...', 'text/plain': '    r\n0.226'}
    """
    places = {"text/html": last_places(table, digits, decimals)}
    _display.table(as_text(table, digits, decimals), places)


class Placeholder:
    """Room for outputs that a later cell makes, so that an article can open with its answer.

    What `say` and `Paper` display within ``with placeholder:`` appears where the placeholder was made. Give it
    a cell that has no other output.

    Parameters
    ----------
    outputs : int, optional
        How many to leave room for. A sentence is one, and a figure with its caption two.

    Examples
    --------
    >>> from verhulst.paper import Placeholder, say
    >>> opening = Placeholder(outputs=1)  # doctest: +ELLIPSIS
    {'text/plain': 'A later cell puts its result here.'}
    >>> with opening:  # doctest: +ELLIPSIS
    ...     say("The answer is 42.")
    {...'The answer is 42.'}
    """

    def __init__(self, outputs: int = 3) -> None:
        self._slots = _display.reserve(outputs)

    def __enter__(self) -> None:
        _display.redirect(self._slots)

    def __exit__(self, *_: object) -> None:
        _display.redirect([])


class Paper:
    """One notebook's outputs: its figures, its tables and its part of the ledger.

    The ledger is kept only while the parameters are those of ``data/published/<key>.json``: other data have
    no published numbers to be compared with.

    Making a `Paper` applies the house style to ``matplotlib.rcParams`` permanently, since a notebook owns its
    process. From then on ``$...$`` in a label is text, not mathematics. Nothing else in the library changes
    those settings.

    Parameters
    ----------
    key : str
        The notebook's short name, such as "batista".
    parameters : mapping
        The notebook's ``globals()``. Files go to its ``out``. If that is None they go to
        ``build/scratch/<key>`` in the project, or in the working folder if that lies in none.

    Examples
    --------
    >>> from verhulst.paper import Paper
    >>> paper = Paper("batista", {"out": ".", "end": "2020-03-01"})
    Changed from the paper: end.
    >>> paper.as_published
    False
    """

    def __init__(self, key: str, parameters: Mapping[str, Any]) -> None:
        if not isinstance(parameters["out"], str | os.PathLike | None):
            raise InputError(f"out must name a folder. It is {parameters['out']!r}.")
        use_house_style_for_good(narrow=parameters.get(MODE) == REPORT)
        self._scratch = (project.around() or Path.cwd()) / "build" / "scratch" / key
        self._out = Path(parameters["out"] or self._scratch)
        self._out.mkdir(parents=True, exist_ok=True)
        self.case = Case(key, parameters)
        self._ledger = Ledger(key, self.case.published, self.case.kinds)
        if self.case.changed:
            print(f"{CHANGED} paper: {', '.join(self.case.changed)}.")

    @property
    def as_published(self) -> bool:
        """Whether the notebook runs with the paper's own settings."""
        return bool(self.case.published) and not self.case.changed

    def unchanged(self, *names: str) -> bool:
        """Return whether all the named parameters have the paper's values, whatever the others have.

        It is always False for a notebook that has no published numbers.
        """
        return bool(self.case.published) and set(names).isdisjoint(self.case.changed)

    def path(self, file: str | Path) -> Path:
        """Find a file relative to the working folder, or failing that to the project's folder.

        ``~`` stands for the home folder. If the file is in neither place, return the path as given.
        """
        return project.find(file, self.case.root)

    def figure(self, name: str, fig: Figure, caption: str, place: str = "") -> None:
        """Save a figure as ``<name>.png``, and show a smaller copy with its caption.

        Parameters
        ----------
        name : str
            The file's name. One such as ``fig03_rates`` also numbers the caption, as "Figure 3."
        fig : matplotlib.figure.Figure
            Its ticks are formatted, it gets one legend above its panels, and it is closed.
        caption : str
            It is also the alt text.
        place : str, optional
            A heading above the figure, such as `plots.place` returns.

        Examples
        --------
        >>> import os, tempfile
        >>> from verhulst import plots
        >>> from verhulst.paper import Paper
        >>> fig, ax = plots.panels(ylabel="total cases")
        >>> plots.points(ax, [10, 19, 37, 66])
        >>> with tempfile.TemporaryDirectory() as out:  # doctest: +ELLIPSIS
        ...     Paper("mine", {"out": out}).figure("fig01_cases", fig, "The first days.")
        ...     os.listdir(out)
        {'image/png': ... 'Figure 1. The first days.'}
        ['fig01_cases.png']
        """
        self._picture(name, fig, place, caption, richer={})
        _display.caption(name, caption)

    def slider(
        self,
        name: str,
        view: Callable[..., tuple[Sequence[Panel], str]],
        sliders: Sequence[Slider],
        caption: str,
        place: str = "",
    ) -> None:
        """Show a figure that the reader can move, and save its starting position, with its note, as ``<name>.png``.

        Parameters
        ----------
        name : str
            The file's name, as in `figure`.
        view : callable
            Takes a value for each slider. It returns a list of `Panel`, and a note of a few short lines.
            It is called once for every combination of values.
        sliders : sequence of Slider
            The controls.
        caption : str
            It is also the alt text.
        place : str, optional
            A heading above the figure, such as `plots.place` returns.

        Examples
        --------
        >>> import os, tempfile
        >>> from verhulst.paper import Paper
        >>> from verhulst.sliders import Panel, Slider
        >>> def view(factor):
        ...     panel = Panel(xlabel="day", ylabel="cases")
        ...     panel.line([0, 1, 2], [1, factor, factor**2])
        ...     return [panel], f"Each day multiplies the cases by {factor}."
        >>> with tempfile.TemporaryDirectory() as out:  # doctest: +ELLIPSIS
        ...     Paper("mine", {"out": out}).slider("growth", view, [Slider("factor", [2, 3])], "Growth.")
        ...     os.listdir(out)
        {'application/vnd.vegalite.v5+json': ...}
        ['growth.png']
        """
        frames = Frames(view, sliders)
        moving = {VEGA_LITE: _vega.specification(frames, place, caption)}
        self._picture(name, frames.still(), place, caption, moving)
        _display.caption(name, f"{caption} {_KEYBOARD_HINT}", in_print=caption)

    def _picture(self, name: str, fig: Figure, place: str, caption: str, richer: dict[str, Any]) -> None:
        _records.keep_unfinished(name, fig, place)
        drawing = Drawing(fig, place)
        write_whole(self._out / f"{name}.png", drawing.png())
        _records.note("captions", {f"{name}.png": caption})
        _records.keep_vector(name, drawing)
        _display.picture(name, drawing.png(inline=True), caption, richer)

    def table(
        self,
        name: str,
        table: pd.DataFrame,
        caption: str,
        digits: int = 5,
        shown: bool = True,
        decimals: Decimals = None,
    ) -> None:
        """Save a table as ``<name>.csv``, and display it with its caption.

        Parameters
        ----------
        name : str
            The file's name. One such as ``table2_sizes`` also numbers the caption, as "Table 2."
        table : pandas.DataFrame
            Its index is kept if it has a name.
        caption : str
            It goes above the table.
        digits : int, optional
            How many significant digits to keep.
        shown : bool, optional
            False folds the table away under its caption. That suits a long one that a figure sums up.
        decimals : int or dict, optional
            First rounds all columns, or the named ones, as in `show`.

        Examples
        --------
        >>> import pathlib, tempfile
        >>> import pandas as pd
        >>> from verhulst.paper import Paper
        >>> fitted = pd.DataFrame({"K": [80772.4], "r": [0.225683]})
        >>> with tempfile.TemporaryDirectory() as out:  # doctest: +ELLIPSIS
        ...     Paper("mine", {"out": out}).table("table1_fit", fitted, "The fit.", digits=3)
        ...     pathlib.Path(out, "table1_fit.csv").read_text().split()
        {... 'Table 1. The fit.'}...
        ['K,r', '80800,0.226']
        """
        file_name = f"{name}.csv"
        text = as_text(table, digits, decimals)
        cell_places = last_places(table, digits, decimals)
        places = {"text/html": cell_places, file_name: cell_places}
        write_whole(self._out / file_name, as_csv(text))
        _records.note("captions", {file_name: caption})
        if shown:
            _display.caption(name, caption)
            _display.table(text, places)
        else:
            _display.folded_table(caption, text, places)

    def results(self, **values: Any) -> None:
        """Record the results by which an experiment compares this run with others. Nothing is shown.

        Each keyword becomes a column of the experiment's ``summary.csv``. Its value is a number (kept to six
        significant digits, unless it is whole), text, a `pandas.Timestamp` or None.
        """
        texts = {}
        for name, value in values.items():
            is_count = isinstance(value, float) and value.is_integer()
            texts[name] = number(int(value) if is_count else value, digits=6)
        _records.note("results", texts)

    def printed(self, item: str) -> dict[str, float]:
        """Return the numbers that the paper prints in one table, by quantity.

        `item` is the table's name in ``data/published/<key>.csv``. Show these numbers beside ours, but never
        compute ours from them.
        """
        return {
            name: float(text) for (its_item, name), text in self.case.published.items() if its_item == item
        }

    def compare(
        self,
        item: str,
        values: Mapping[str, Any],
        window: str = "stated",
        reason: str = "",
        digits: int = 5,
        decimals: int | None = None,
    ) -> None:
        """Enter recomputed values in the ledger, each with its `claims.verdict`.

        Those that are not reproduced get the cause ``unknown`` and this `reason`, until `explain` gives them
        another. With settings other than the paper's, nothing is entered.

        Parameters
        ----------
        item : str
            The paper's table, figure or passage, as ``data/published/<key>.csv`` names it.
        values : mapping
            Our numbers or dates, by quantity. One that the paper does not print is a `KeyError`, unless it is blank.
        window : {"stated", "inferred", "ours"}, optional
            Whether the days that were used are stated by the paper, inferred because they match (so the
            comparison is no independent test), or set by a rule of our own.
        reason : str, optional
            What is known of why a value is not reproduced.
        digits : int, optional
            How many significant digits to keep of the numbers.
        decimals : int, optional
            First rounds the numbers, as in `show`.

        Examples
        --------
        >>> from verhulst.paper import Paper
        >>> paper = Paper("batista", {"out": "."})
        >>> paper.compare("table1", {"K estimate": 80771.6})
        >>> paper.headlines({"K": ("table1", "K estimate")})  # doctest: +ELLIPSIS
        {...K     80772      80772 reproduced'}
        """
        if window not in WINDOWS:
            raise ValueError(f"window must be one of {WINDOWS}, not {window!r}")
        if not self.as_published:
            return
        for quantity, value in values.items():
            if pd.isna(value) and (item, quantity) not in self.case.published:
                continue
            self._ledger.compare((item, quantity), Value.of(value, digits, decimals), window, reason)

    def headlines(self, numbers: Mapping[str, tuple[str, str]]) -> None:
        """Show the paper's main numbers beside ours, each with its status: reproduced, explained or unexplained.

        `numbers` maps each label to the item and quantity of a row that `compare` has entered. Call this after
        any `explain`.
        """
        if not self.as_published:
            say(_NOTHING_TO_COMPARE)
            return
        _comparison.show_headlines(self._ledger, numbers)
        _records.note("headlines", numbers)

    def explain(
        self,
        cause: str,
        reason: str,
        values: Mapping[str, Mapping[str, Any]],
        digits: int = 5,
        decimals: int | None = None,
    ) -> None:
        """Enter and show the values that rows from `compare` take when they are recomputed with a suspected cause.

        A row is explained if its new value is ``reproduced`` by `claims.verdict`. Where the printed number
        is still not reproduced, the ledger calls the cause a conjecture. A row that was reproduced, or that
        another cause explains, is shown but not changed.

        Parameters
        ----------
        cause : str
            A short name, shared by all rows with this cause.
        reason : str
            The cause, in a sentence or two.
        values : mapping of mappings
            The new values, by item and then by quantity. None names the cause without a computation.
        digits : int, optional
            How many significant digits to keep of the numbers.
        decimals : int, optional
            First rounds the numbers, as in `show`.
        """
        if not self.as_published:
            return
        found = {}
        for item, quantities in values.items():
            for quantity, value in quantities.items():
                found[item, quantity] = Value.of(value, digits, decimals)
        for key, value in found.items():
            self._ledger.explain(key, value, cause, reason)
        _comparison.show_explained(self._ledger, cause, found)

    @property
    def tally(self) -> dict[str, int]:
        """How many of the paper's results are ``reproduced``, ``explained`` and ``unexplained``."""
        rows, _ = self._ledger.table(list(self.case.published))
        return claims.tally(rows)

    def ledger(self, brief: bool = False) -> None:
        """Save this paper's part of the ledger as ``claims.csv``, and show its tally and its causes.

        With `brief`, show only a sentence with the tally. Raise `RuntimeError` if a printed number was never
        passed to `compare`. With settings other than the paper's, say so and save nothing.
        """
        if not self.as_published:
            print(_NOTHING_TO_COMPARE)
            return
        if missing := self._ledger.missing():
            raise RuntimeError(f"Published but never recomputed: {missing}")
        rows, places = self._ledger.table(list(self.case.published))
        write_whole(self._out / "claims.csv", as_csv(rows))
        if brief:
            _comparison.show_counts(rows)
        else:
            _comparison.show_whole(rows, places)


class Supplement(Paper):
    """The outputs of an article's supplement, which compares the article's results with the paper's, and adds causes.

    It continues from the article's `Paper`, if ``%run`` has left that among the `parameters` as ``paper``.
    Otherwise it starts from the ``claims.csv`` in ``out``, in ``build/scratch/<key>`` or in ``figures/<key>``.

    Parameters
    ----------
    key : str
        The article's short name.
    parameters : mapping
        The supplement's ``globals()``, as for `Paper`.

    Attributes
    ----------
    recomputed : pandas.Series
        The results that were in the ledger when it began, as that spells them, by item and quantity.

    Examples
    --------
    >>> from contextlib import suppress
    >>> from verhulst import InputError
    >>> from verhulst.paper import Supplement
    >>> with suppress(InputError):  # if the article has never been run
    ...     K = float(Supplement("batista", {"out": "."}).recomputed["table1", "K estimate"])
    """

    def __init__(self, key: str, parameters: Mapping[str, Any]) -> None:
        super().__init__(key, {"out": parameters["out"]})
        article = parameters.get("paper")
        if not isinstance(article, Paper):
            self._read_ledger()
        elif article.case.changed:
            changed = ", ".join(article.case.changed)
            raise InputError(
                f"A supplement is about the paper's own case, but the article has changed {changed}."
            )
        else:
            self._ledger = article._ledger
        rows, _ = self._ledger.table(self._ledger.entered())
        self.recomputed = rows.set_index(["item", "quantity"])["recomputed"]

    def _read_ledger(self) -> None:
        folders = self._out, self._scratch, self.case.root / "figures" / self.case.key
        files = [folder / "claims.csv" for folder in folders]
        file = next(filter(Path.exists, files), None)
        if file is None:
            raise InputError(f"There is no {files[0]}. Run the article first, with the paper's settings.")
        rows = pd.read_csv(file, dtype=str, keep_default_na=False, index_col=["item", "quantity"])
        for row in rows.itertuples():
            tried = row.reason if getattr(row, "cause", "") == claims.UNKNOWN else ""  # not an earlier run's
            self._ledger.compare(row.Index, Value(row.recomputed, AS_SPELT), row.window, tried)
