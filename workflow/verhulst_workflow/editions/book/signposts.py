"""Index entries and labels in the chapters, for the book's search and its page of differences."""

import re
from typing import Any

from verhulst.claims import UNKNOWN
from verhulst.conventions import CAUSE_TRIED, PRINTED_CAPTION

_HEADING = re.compile(r"^#{2,3} (.+)$", re.MULTILINE)
_TERM = re.compile(r"[^\W\d]{5,}")  # a shorter word is seldom one that anybody looks up
_CAUSE = re.compile(CAUSE_TRIED.format("(.+)"))


def _index(terms: list[str]) -> str:
    """Write a main index entry for each term, since Sphinx's search ranks those first."""
    return "".join(f"```{{index}} ! {term}\n```\n\n" for term in terms)


def _cause_shown(metadata: dict[str, Any]) -> str:
    """Name the cause that an output with this metadata shows, if any. A paper's ledger shows the unknown cause."""
    if tried := _CAUSE.fullmatch(metadata.get(PRINTED_CAPTION, "")):
        return tried[1]
    return UNKNOWN if "claims.csv" in metadata.get("last_places", {}) else ""


class Signposts:
    """The book's index entries, and the labels of the sections that show causes.

    A word leads to the chapter on an author of that name, or else to the first heading that has it.
    """

    def __init__(self, papers: dict[str, str]) -> None:
        self._authors = {key: _TERM.findall(name.lower()) for key, name in papers.items()}
        self._taken = {author for authors in self._authors.values() for author in authors}
        self.causes: dict[tuple[str, str], str] = {}  # for a paper's key and a cause, its section's label

    def add_terms(self, key: str, cells: list[Any]) -> None:
        def indexed(heading: re.Match[str]) -> str:
            terms = sorted(set(_TERM.findall(heading[1].lower())) - self._taken)
            self._taken.update(terms)
            return _index(terms) + heading[0]

        for cell in cells:
            if cell.cell_type == "markdown":
                cell.source = _HEADING.sub(indexed, cell.source)
        cells[0].source = _index(self._authors.get(key, [])) + cells[0].source

    def add_causes(self, key: str, cells: list[Any]) -> None:
        """Label the section in which each cause is first tried."""
        section = None
        for cell in cells:
            if cell.cell_type == "markdown" and _HEADING.search(cell.source):
                section = cell
            for output in cell.get("outputs", []):
                cause = _cause_shown(output.get("metadata", {}))
                if section and cause and (key, cause) not in self.causes:
                    label = self.causes[key, cause] = f"cause-{len(self.causes) + 1}"
                    at = list(_HEADING.finditer(section.source))[-1].start()
                    section.source = f"{section.source[:at]}({label})=\n{section.source[at:]}"
