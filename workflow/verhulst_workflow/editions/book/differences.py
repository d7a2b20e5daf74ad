"""The book's page of the numbers that were not reproduced, by paper and by cause."""

from html import escape
from pathlib import Path

import pandas as pd

from verhulst.claims import cause_lines, causes, statuses
from verhulst.conventions import NO_MATHJAX
from verhulst.tables import as_csv, as_html
from verhulst_workflow.pipeline.ledger import tally

_SUMMARY = "downloads/claims_by_paper.csv"
_OPENING = """# Why numbers differ

A printed number is **reproduced** if our own computation gives it. Otherwise it is **explained** if we
get it once a cause, such as a slip or another release of the counts, is put into the computation. The
rest are **unexplained**: their cause is unknown, or only a conjecture. These totals count results alone, and leave
out the **inputs**: numbers that the authors chose, held or counted. Every number is in
{download}`one CSV file <figures/claims.csv>`, and [the pipeline's page](docs/pipeline.md#the-ledger) has the rules."""


def _scrolling(text: pd.DataFrame) -> str:
    return f'<div class="scrolls">{as_html(text)}</div>'


def _cause_sections(rows: pd.DataFrame, shown: dict[str, str]) -> list[str]:
    parts = []
    for cause, (lead, reason) in zip(causes(rows)["cause"], cause_lines(rows), strict=True):
        own = rows[rows["cause"] == cause].drop(columns=["paper", "reason", "cause"])
        own = own.assign(verdict=statuses(own)).rename(
            columns={"verdict": "status", "explained": "with the cause"}
        )
        summary = "Show the number" if len(own) == 1 else f"Show the {len(own)} numbers"
        parts.append(f'<p class="cause {NO_MATHJAX}"><b>{escape(lead)}</b> {escape(reason)}</p>')
        if cause in shown:
            parts.append(f"See {{ref}}`{shown[cause]}`")
        parts.append(f'<details class="rows"><summary>{summary}</summary>{_scrolling(own)}</details>')
    return parts


def write(source: Path, ledger: pd.DataFrame, labels: dict[tuple[str, str], str]) -> None:
    """Write the page of differences and its CSV file. `labels` maps a paper and a cause to the section showing it."""
    papers = tally(ledger)
    summary = papers.rename(columns={"causes": "causes that explain", "inputs": "inputs left out"})
    (source / _SUMMARY).write_text(as_csv(summary.astype(str)), "utf-8", newline="")
    parts = [_OPENING, _scrolling(summary.astype(str)), f"{{download}}`This table as CSV <{_SUMMARY}>`"]
    for key, rows in ledger.groupby("paper", sort=False):
        parts.append(f"## {papers.loc[key, 'paper']}")
        shown = {cause: label for (paper, cause), label in labels.items() if paper == key}
        parts += _cause_sections(rows, shown) or ["Every number is reproduced."]
    (source / "differences.md").write_text("\n\n".join(parts) + "\n", "utf-8")
