"""Join the papers' parts of the ledger, and draw its summary."""

from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes

from verhulst import claims, plots
from verhulst.claims import COLUMNS, INPUT, RESULT, STATUSES, UNKNOWN, causes, inputs_left_out
from verhulst.figures import Drawing
from verhulst.files import write_whole
from verhulst.plots import house_style, literal
from verhulst_workflow.pipeline.agreement.pictures import picture_difference
from verhulst_workflow.pipeline.checksums import refuse_truncated

# From Paul Tol's "muted" palette, as `plots.SERIES` is.
BAR_COLORS = {"reproduced": "#117733", "explained": "#88CCEE", "unexplained": "#882255"}
_TEXT_COLORS = {"reproduced": "white", "explained": "black", "unexplained": "white"}
_NAMES = Path("data/papers.csv")

# Set by eye.
_HEIGHT = 3.3  # inches
_NARROWEST_LABELLED = 3  # per cent of a bar
_NOTE_POSITION = 101.5  # per cent: just beyond the end of a bar


def read(file: Path) -> pd.DataFrame:
    """Read a ledger, or one paper's part of it, as text.

    Format version 1 has no causes, so they are read as unknown. A ledger with no kinds holds only results.
    """
    rows = pd.read_csv(file, dtype=str, keep_default_na=False)
    if "cause" not in rows:
        rows["cause"] = ["" if verdict == "reproduced" else UNKNOWN for verdict in rows["verdict"]]
        rows["explained"] = ""
    if "kind" not in rows:
        rows["kind"] = RESULT
    return rows


def tally(ledger: pd.DataFrame) -> pd.DataFrame:
    """Tabulate each paper's name and its numbers of results by status, of causes that explain any, and of inputs."""
    names = pd.read_csv(_NAMES, dtype=str, index_col="key")["name"] if _NAMES.exists() else {}
    found = {}
    for key, rows in ledger.groupby("paper", sort=False):
        counts = claims.tally(rows).values()
        causes_that_explain = (causes(rows)["explained"] > 0).sum()
        found[key] = [names.get(key, key), *counts, causes_that_explain, sum(rows["kind"] == INPUT)]
    return pd.DataFrame.from_dict(found, orient="index", columns=["paper", *STATUSES, "causes", "inputs"])


def _draw_stacked_bars(ax: Axes, papers: pd.DataFrame, totals: pd.Series) -> None:
    left = 0.0
    for status in STATUSES:
        counts = papers[status]
        shares = 100 * counts / totals
        bars = ax.barh(range(len(papers)), shares, left=left, color=BAR_COLORS[status], label=status)
        labels = counts.astype(str).where(shares >= _NARROWEST_LABELLED, "")
        ax.bar_label(bars, list(labels), label_type="center", color=_TEXT_COLORS[status])
        left = left + shares


@house_style()
def _drawing(ledger: pd.DataFrame) -> Drawing:
    papers = tally(ledger)
    totals = papers[list(STATUSES)].sum(axis=1)
    fig, ax = plots.panels(height=_HEIGHT, xlabel="share of the printed results, %", xlim=(0, 100))
    _draw_stacked_bars(ax, papers, totals)
    for position, paper in enumerate(papers.itertuples()):
        noun = "cause" if paper.causes == 1 else "causes"
        note = f"{paper.explained} explained by {paper.causes} {noun}\n{paper.unexplained} unexplained"
        ax.text(_NOTE_POSITION, position, note, va="center", fontsize="small")
    names = [
        f"{literal(name)}\n{total} results; {inputs} inputs left out"
        for name, total, inputs in zip(papers["paper"], totals, papers["inputs"], strict=True)
    ]
    ax.set_yticks(range(len(papers)), names)
    ax.invert_yaxis()
    ax.grid(False)
    return Drawing(fig)


def _joined_parts(figures: Path, keys: list[str]) -> pd.DataFrame:
    parts = []
    for key in keys:
        part = figures / key / "claims.csv"
        if part.exists():
            parts.append(read(part))
        else:
            print(f"{key} is not in the ledger: it has not been run with the paper's settings.")
    if not parts:
        return pd.DataFrame(columns=COLUMNS)
    return pd.concat(parts, ignore_index=True)


def write(table: Path, picture: Path, vector: Path, keys: list[str]) -> None:
    """Write the ledger of these papers, and its picture. A stored picture that agrees is left alone."""
    refuse_truncated([_NAMES])
    ledger = _joined_parts(table.parent, keys)
    drawing = _drawing(ledger)
    png = drawing.png()
    if not picture.exists() or picture_difference(picture.read_bytes(), png):
        write_whole(picture, png)
    drawing.save_pdf(vector)
    write_whole(table, ledger.to_csv(index=False, lineterminator="\n"))
    summary = ", ".join(f"{count} {status}" for status, count in claims.tally(ledger).items())
    print(f"{table}: {summary}. {inputs_left_out(ledger)}")
