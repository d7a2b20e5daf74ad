"""Join the papers' parts of the ledger, and draw its summary."""

import sys
from pathlib import Path

import pandas as pd

from verhulst import claims, plots
from verhulst._pipeline.agreement.pictures import picture_difference

_SHADES = {"reproduced": "#117733", "close": "#DDCC77", "differs": "#882255"}


def _picture(ledger: pd.DataFrame) -> bytes:
    fig, ax = plots.panels(height=2.9, xlabel="share of the printed numbers, %", xlim=(0, 100))
    papers = list(ledger["paper"].unique())
    tally = pd.crosstab(ledger["paper"], ledger["verdict"]).reindex(papers)
    totals, left = tally.sum(axis=1), 0.0
    names = [f"{paper} ({total})" for paper, total in totals.items()]
    for verdict, counts in tally.reindex(columns=claims._VERDICTS, fill_value=0).items():
        share = 100 * counts / totals
        bars = ax.barh(names, share, left=left, color=_SHADES[verdict], label=verdict)
        ink = "black" if verdict == "close" else "white"
        ax.bar_label(bars, [n or "" for n in counts], label_type="center", color=ink)
        left = left + share
    ax.invert_yaxis()
    ax.grid(False)
    return plots._png(fig)


def write(table: Path, picture: Path, keys: list[str]) -> None:
    parts = []
    for key in keys:
        if (part := table.parent / key / "claims.csv").exists():
            parts.append(pd.read_csv(part, dtype=str, keep_default_na=False))
        else:
            print(f"{key} is not in the ledger: it has not been run with the paper's settings.")
    ledger = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=claims._COLUMNS)
    png = _picture(ledger)
    if not picture.exists() or picture_difference(picture.read_bytes(), png):
        picture.write_bytes(png)
    ledger.to_csv(table, index=False, lineterminator="\n")
    print(f"{table}:", ", ".join(f"{(ledger['verdict'] == v).sum()} {v}" for v in claims._VERDICTS))


if __name__ == "__main__":
    write(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:])
