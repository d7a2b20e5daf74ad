"""Join the papers' parts of the ledger, and draw its summary."""

import sys
from pathlib import Path

import pandas as pd

from verhulst._pipeline.agreement.pictures import picture_difference
from verhulst._presentation import ledger as _ledger
from verhulst._presentation import plots
from verhulst._presentation.drawing import Drawing
from verhulst._presentation.style import house_style, literal

_SHADES = {"reproduced": "#117733", "explained": "#88CCEE", "unexplained": "#882255"}
_NAMES = Path("data/papers.csv")
_NARROWEST_LABELLED = 3  # per cent of a bar


def read(file: Path) -> pd.DataFrame:
    """A ledger, or a part of one, as text. One of format version 1 names no causes, so they are unknown."""
    rows = pd.read_csv(file, dtype=str, keep_default_na=False)
    if "cause" not in rows:
        rows["cause"] = ["" if verdict == "reproduced" else _ledger.UNKNOWN for verdict in rows["verdict"]]
        rows["explained"] = ""
    return rows


def tally(ledger: pd.DataFrame) -> pd.DataFrame:
    """For each paper: its proper name, its rows by standing, and how many causes explain any."""
    names = pd.read_csv(_NAMES, dtype=str, index_col="key")["name"] if _NAMES.exists() else {}
    found = {}
    for key, rows in ledger.groupby("paper", sort=False):
        counts = _ledger.standings(rows).value_counts().reindex(_ledger.STANDINGS, fill_value=0)
        causes = (_ledger.causes(rows)["explained"] > 0).sum()
        found[key] = [names.get(key, key), *counts, causes]
    return pd.DataFrame.from_dict(found, "index", columns=["paper", *_ledger.STANDINGS, "causes"])


@house_style()
def _drawing(ledger: pd.DataFrame) -> Drawing:
    fig, ax = plots.panels(height=3.3, xlabel="share of the printed numbers, %", xlim=(0, 100))
    papers = tally(ledger)
    totals = papers[list(_ledger.STANDINGS)].sum(axis=1)
    positions, left = range(len(papers)), 0.0
    for standing, shade in _SHADES.items():
        share = 100 * papers[standing] / totals
        bars = ax.barh(positions, share, left=left, color=shade, label=standing)
        inside = [
            n if wide else "" for n, wide in zip(papers[standing], share >= _NARROWEST_LABELLED, strict=True)
        ]
        ax.bar_label(bars, inside, label_type="center", color="black" if standing == "explained" else "white")
        left = left + share
    for position, paper in enumerate(papers.itertuples()):
        causes = f"{paper.causes} cause{'' if paper.causes == 1 else 's'}"
        note = f"{paper.explained} explained by {causes}\n{paper.unexplained} unexplained"
        ax.text(101.5, position, note, va="center", fontsize="small")
    ax.set_yticks(
        positions, [f"{literal(name)}\n{n} numbers" for name, n in zip(papers["paper"], totals, strict=True)]
    )
    ax.invert_yaxis()
    ax.grid(False)
    return Drawing(fig)


def write(table: Path, picture: Path, vector: Path, keys: list[str]) -> None:
    parts = []
    for key in keys:
        if (part := table.parent / key / "claims.csv").exists():
            parts.append(read(part))
        else:
            print(f"{key} is not in the ledger: it has not been run with the paper's settings.")
    ledger = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=_ledger.COLUMNS)
    drawing = _drawing(ledger)
    png = drawing.png()
    if not picture.exists() or picture_difference(picture.read_bytes(), png):
        picture.write_bytes(png)
    drawing.save_pdf(vector)
    ledger.to_csv(table, index=False, lineterminator="\n")
    standings = _ledger.standings(ledger)
    print(f"{table}:", ", ".join(f"{(standings == name).sum()} {name}" for name in _ledger.STANDINGS))


if __name__ == "__main__":
    table, picture, vector = map(Path, sys.argv[1:4])
    write(table, picture, vector, sys.argv[4:])
