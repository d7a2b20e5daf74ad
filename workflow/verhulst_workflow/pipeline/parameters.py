"""Read a notebook's parameters without running it, and check values against them."""

import ast
import datetime
import json
from collections.abc import Iterator
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from verhulst import InputError


def _bound(target: ast.expr, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(target, ast.Tuple | ast.List):
        for part, item in zip(target.elts, value, strict=True):
            yield from _bound(part, item)
    else:
        yield ast.unparse(target), value


def _assignments(code: str) -> dict[str, Any]:
    """Read the literal values that this code assigns to names, in any form of assignment."""
    values: dict[str, Any] = {}
    for statement in ast.parse(code).body:
        if isinstance(statement, ast.Assign | ast.AnnAssign) and statement.value:
            for target in statement.targets if isinstance(statement, ast.Assign) else [statement.target]:
                values.update(_bound(target, ast.literal_eval(statement.value)))
    return values


def supplement_of(article: Path) -> Path:
    """Give the path of the supplement to a stored or executed article, whether or not it exists."""
    return article.parent / "supplements" / article.name


def cells_of(notebook: Path) -> list[dict[str, Any]]:
    try:
        return json.loads(notebook.read_text("utf-8"))["cells"]
    except ValueError:
        raise InputError(f"{notebook} is truncated or damaged: it cannot be read as a notebook.") from None


def tags_of(cell: Any) -> list[str]:
    return cell["metadata"].get("tags", [])


def cells_tagged(notebook: Path, tag: str) -> list[dict[str, Any]]:
    return [cell for cell in cells_of(notebook) if tag in tags_of(cell)]


def defaults(notebook: Path) -> dict[str, Any]:
    """Read the values in a notebook's cell tagged ``parameters``."""
    cells = cells_tagged(notebook, "parameters")
    if not cells:
        raise InputError(f"{notebook} has no cell tagged 'parameters'.")
    try:
        return _assignments("".join(cells[0]["source"]))
    except (SyntaxError, TypeError, ValueError):
        raise InputError(f"The parameters cell of {notebook} may hold plain values only.") from None


def _like(value: Any, default: Any, where: str) -> Any:
    """Check that `value` is of the default's kind, and return it. YAML's dates become text, as notebooks expect."""
    if isinstance(value, datetime.date):
        value = value.isoformat()
    if isinstance(value, str) and isinstance(default, list) and where.endswith(".gallery"):
        value = [name.strip() for name in value.split(",") if name.strip()]  # as formats 1 to 3 stored it
    if isinstance(value, list) and isinstance(default, list | tuple):
        return _list_like(value, list(default), where)
    if isinstance(value, dict) and isinstance(default, dict):
        return _dict_like(value, default, where)
    int_for_float = type(value) is int and type(default) is float  # isinstance would let True through
    if default is None or type(value) is type(default) or int_for_float:
        return value
    fix = " Put it in quotes." if isinstance(default, str) and value is not None else ""
    if isinstance(value, list) and not isinstance(default, list | dict):
        fix = " To compare several values, vary it in an experiment: see docs/experiments.md."
    raise InputError(f"{where} must be like {default!r}, not {value!r}.{fix}")


def _list_like(items: list[Any], default: list[Any], where: str) -> list[Any]:
    """Check each item against the default's item at that position, or against its last for any beyond.

    Items may differ in kind, as in [first day, waves].
    """
    examples = default or [""]
    checked = []
    for position, item in enumerate(items):
        example = examples[position] if position < len(examples) else examples[-1]
        checked.append(None if item is None else _like(item, example, where))
    return checked


def _dict_like(items: dict[Any, Any], default: dict[Any, Any], where: str) -> dict[str, Any]:
    """Check that keys are text, and that each value is like the default's for that key, or else like its first."""
    first_example = next(iter(default.values()), None)
    checked = {}
    for key, item in items.items():
        name = _like(key, "", where)
        checked[name] = _like(item, default.get(key, first_example), f"{where}.{key}")
    return checked


def checked(key: str, given: dict[str, Any], known: dict[str, Any]) -> dict[str, Any]:
    """Check that each of `given` is a `known` parameter of the right kind, and return them. `key` begins any error."""
    for name in given:
        if name not in known:
            hint = "".join(f" Did you mean {near!r}?" for near in get_close_matches(str(name), known, n=1))
            raise InputError(f"{key} has no parameter {name!r}.{hint} It has: {', '.join(known)}.")
    return {name: _like(value, known[name], f"{key}.{name}") for name, value in given.items()}
