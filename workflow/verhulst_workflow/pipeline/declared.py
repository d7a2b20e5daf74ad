"""The data files that a notebook declares. A user's file is published only if it is declared and lies in data/."""

import os
import re
import tokenize
from collections.abc import Iterable, Iterator
from contextlib import suppress
from io import StringIO
from pathlib import Path
from typing import Any

from verhulst_workflow.pipeline.parameters import cells_of, cells_tagged, defaults, tags_of

# The project's own files in data/, which belong to no notebook.
_ABOUT_THE_DATA = ["README.md", "checksums.csv", "papers.csv", "hindsight_countries.txt", "hub_countries.txt"]
_TABLES = (".csv", ".tsv", ".xls", ".xlsx", ".parquet")


def _existing(names: Iterable[str]) -> list[str]:
    files = (os.path.expanduser(name) for name in names)
    return list(dict.fromkeys(Path(file).as_posix() for file in files if os.path.isfile(file)))


def _texts_in(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts_in(item)


def _code_cells(notebook: Path) -> list[dict[str, Any]]:
    """List a notebook's code cells, except the parameters cell, whose values a run may replace."""
    cells = [cell for cell in cells_of(notebook) if cell["cell_type"] == "code"]
    return [cell for cell in cells if "parameters" not in tags_of(cell)]


def _quoted(code: str) -> Iterator[str]:
    """Yield the text of each string literal in the code, so that a path in a comment declares nothing."""
    with suppress(tokenize.TokenError, SyntaxError):  # the kernel will report it
        for token in tokenize.generate_tokens(StringIO(code).readline):
            if token.type == tokenize.STRING:
                yield token.string.lstrip("rRuU").strip("'\"")


def _papers(code: str) -> list[str]:
    return re.findall(r"""(?:Paper|Supplement)\(\s*["'](\w+)""", code)


def paper_of(notebook: Path) -> str:
    """Give the key that a notebook's code passes to `Paper`, or nothing if it makes none."""
    return next((key for cell in _code_cells(notebook) for key in _papers("".join(cell["source"]))), "")


def files_in(parameters: dict[str, Any]) -> list[str]:
    """List the files that these parameters name."""
    return _existing(_texts_in(parameters))


def files_in_code(notebook: Path) -> list[str]:
    """List the files that a notebook's code declares.

    These are the paths in data/ or private/ that it quotes, those in a cell's `counts`, and its paper's numbers.
    """
    names = []
    for cell in _code_cells(notebook):
        code = "".join(cell["source"])
        paths = (re.sub(r"^(\.\.?/)+", "", text) for text in _quoted(code))
        names += [path for path in paths if path.startswith(("data/", "private/"))]
        names += _texts_in(cell["metadata"].get("counts"))
        names += [f"data/published/{key}.{kind}" for key in _papers(code) for kind in ("csv", "json")]
    return _existing(names)


def files_of(notebook: Path, given: dict[str, Any] | None = None) -> list[str]:
    """List all the files that a notebook declares, when it runs with these parameters."""
    own = defaults(notebook) if cells_tagged(notebook, "parameters") else {}
    return _existing(files_in(own | (given or {})) + files_in_code(notebook))


def files_of_run(article: Path, supplements: list[Path], given: dict[str, Any]) -> list[str]:
    """List the files declared by an article that runs with these parameters, and by any supplement."""
    return _existing(files_of(article, given) + [file for own in supplements for file in files_of(own)])


def guessed(notebook: Path) -> list[str]:
    """List other files that a notebook may read. They are watched, and never published.

    These are the paths that it may build in data/, tables that it quotes elsewhere, and modules of the user's own.
    """
    code = "\n".join("".join(cell["source"]) for cell in _code_cells(notebook))
    words = ["", *re.findall(r'"(\w+)"', code)]  # any might fill in f"data/counts/{name}.csv"
    paths = {re.sub(r"{\w+}", word, path) for path in re.findall(r"data/[\w/.{}-]+", code) for word in words}
    for key in _papers(code):
        paths.update(map(str, Path("data/counts").glob(f"{key}[._]*")))
    paths.update(text for text in re.findall(r"""["']([^"'\n]+)["']""", code) if text.endswith(_TABLES))
    for module in re.findall(r"^\s*(?:from|import) (\w+)", code, re.MULTILINE):
        paths.update([f"{module}.py", *map(str, Path(module).glob("*.py"))])
    return _existing(sorted(paths))


def public(declared: Iterable[str]) -> list[Path]:
    """Choose what may be published: those of these files that lie in data/, and the project's own there."""
    data = Path("data").absolute()
    files = _existing([*(f"data/{name}" for name in _ABOUT_THE_DATA), *declared])
    places = {Path(os.path.abspath(file)) for file in files}  # not resolved, so a link keeps its name
    return sorted("data" / place.relative_to(data) for place in places if place.is_relative_to(data))


def public_with(notebooks: Iterable[Path]) -> list[Path]:
    """List the data that go with these notebooks as they are stored, whatever config.yaml gives them."""
    return public(file for notebook in notebooks for file in files_of(notebook))
