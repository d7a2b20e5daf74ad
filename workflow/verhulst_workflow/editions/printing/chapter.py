"""An executed notebook, with the files that its run wrote."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from verhulst import InputError
from verhulst.claims import STATUSES
from verhulst_workflow.pipeline import ledger
from verhulst_workflow.pipeline.notebooks import has_other_settings
from verhulst_workflow.pipeline.parameters import supplement_of, tags_of
from verhulst_workflow.pipeline.records import RUNS
from verhulst_workflow.pipeline.storing import for_readers
from verhulst_workflow.pipeline.tailoring import is_tailored

_OTHER_SETTINGS = "This run has other settings than the text describes. Its figures and tables follow them."


def reworded(text: str, cell: Any) -> str:
    """Replace the phrases that a cell's metadata changes for print. In a phrase, an ellipsis matches any words."""
    for phrase, replacement in cell.metadata.get("in_print", {}).items():
        pattern = r"\s+".join(".*?" if word == "…" else re.escape(word) for word in phrase.split())
        text, count = re.subn(pattern, replacement.replace("\\", r"\\"), text, flags=re.DOTALL)
        if not count:
            raise InputError(
                f"A cell's metadata has words for print in place of {phrase!r}, which the cell lacks."
            )
    return text


@dataclass(frozen=True)
class Chapter:
    key: str
    notebook: Any
    supplement: "Chapter | None" = None

    @classmethod
    def read(cls, key: str, executed: Path) -> "Chapter":
        supplement = cls.read(key, supplement_of(executed)) if supplement_of(executed).exists() else None
        return cls(key, for_readers(executed), supplement)

    @property
    def has_other_settings(self) -> bool:
        return has_other_settings(self.notebook)

    @property
    def notice(self) -> str:
        """A warning, if the run has other settings and its text was not cut down to suit them."""
        return _OTHER_SETTINGS if self.has_other_settings and not is_tailored(self.notebook) else ""

    @property
    def opening(self) -> tuple[str, str, str]:
        """The first cell's title, its line in italics if it has one, and the rest."""
        first = self.notebook.cells[0]
        pattern = r"# (.+?)(?:\n+|$)(?:\*([^*]+)\*\n+)?(.*)"
        if first.cell_type == "markdown" and (parts := re.match(pattern, first.source, re.DOTALL)):
            return parts[1], " ".join((parts[2] or "").replace("`", "").split()), parts[3]
        return self.key, "", first.source if first.cell_type == "markdown" else ""

    def script(self, tag: str) -> str:
        """Give the text of the raw cells with this tag."""
        return "\n\n".join(cell.source for cell in self.notebook.cells if tag in tags_of(cell))

    def vector_figure(self, name: str) -> Path:
        return Path("build/figures", self.key, f"{name}.pdf")

    def pickled_figure(self, name: str) -> Path:
        return RUNS / self.key / "figures" / f"{name}.pickle"

    @property
    def tally(self) -> dict[str, int]:
        """The numbers of results by status, and of inputs. Empty unless this run checked a paper's numbers."""
        file = Path("figures", self.key, "claims.csv")
        if self.has_other_settings or not file.exists():
            return {}
        return ledger.tally(ledger.read(file)).iloc[0][[*STATUSES, "inputs"]].to_dict()
