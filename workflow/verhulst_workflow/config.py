"""Check config.yaml against its schema, and against the notebooks' own parameter cells."""

import ast
import datetime
import json
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.utils import validate

from verhulst import InputError
from verhulst_workflow.notebooks import supplement_of

_SCHEMA = Path(__file__).with_name("config.schema.yaml")


def _assignments(code: str) -> dict[str, Any]:
    """The values that this code gives to names, read without running it."""
    values = {}
    for statement in ast.parse(code).body:
        if isinstance(statement, ast.Assign):
            name = ast.unparse(statement.targets[0])
            values[name] = ast.literal_eval(statement.value)
    return values


def cells_tagged(notebook: Path, tag: str) -> list[dict[str, Any]]:
    cells = json.loads(notebook.read_text("utf-8"))["cells"]
    return [cell for cell in cells if tag in cell["metadata"].get("tags", [])]


def defaults(notebook: Path) -> dict[str, Any]:
    """The values in the cell tagged ``parameters``."""
    cells = cells_tagged(notebook, "parameters")
    if not cells:
        raise InputError(f"{notebook} has no cell tagged 'parameters'.")
    try:
        return _assignments("".join(cells[0]["source"]))
    except (SyntaxError, ValueError):
        raise InputError(f"The parameters cell of {notebook} may hold plain values only.") from None


def _like(value: Any, default: Any, where: str) -> Any:
    """`value`, if it is of the default's kind. YAML's dates become the text that the notebooks take."""
    if isinstance(value, datetime.date):
        value = value.isoformat()
    if isinstance(value, list) and isinstance(default, list):
        return _list_like(value, default, where)
    if isinstance(value, dict) and isinstance(default, dict):
        return _dict_like(value, default, where)
    int_for_float = type(value) is int and type(default) is float  # isinstance would let True through
    if default is None or type(value) is type(default) or int_for_float:
        return value
    cure = " Put it in quotes." if isinstance(default, str) and value is not None else ""
    raise InputError(f"{where} must be like {default!r}, not {value!r}.{cure}")


def _list_like(items: list[Any], default: list[Any], where: str) -> list[Any]:
    """Items may differ in kind, as in [first day, waves]. Those beyond the default's are like its last."""
    examples = default or [""]
    checked = []
    for position, item in enumerate(items):
        example = examples[position] if position < len(examples) else examples[-1]
        checked.append(_like(item, example, where))
    return checked


def _dict_like(items: dict[Any, Any], default: dict[Any, Any], where: str) -> dict[str, Any]:
    """Keys are text. The value of a key that the default lacks is like the default's first."""
    first_example = next(iter(default.values()), None)
    checked = {}
    for key, item in items.items():
        name = _like(key, "", where)
        checked[name] = _like(item, default.get(key, first_example), f"{where}.{key}")
    return checked


def _checked_parameters(key: str, given: dict[str, Any], known: dict[str, Any]) -> dict[str, Any]:
    for name in given:
        if name not in known:
            raise InputError(f"{key} has no parameter {name!r}. It has: {', '.join(known)}.")
    return {name: _like(value, known[name], f"{key}.{name}") for name, value in given.items()}


def _data_files(key: str, given: dict[str, Any], known: dict[str, Any]) -> list[str]:
    """The files that a notebook reads. A parameter names one if its default lies in data/."""
    files = []
    for name, default in known.items():
        if str(default).startswith("data/"):
            file = given.get(name, default)
            if not Path(file).is_file():
                raise InputError(f"{key}: the file {file} does not exist.")
            files.append(file)
    files += sorted(map(str, Path("data/published").glob(f"{key}.*")))
    files += sorted(map(str, Path("data/counts").glob(f"{key}_*")))  # what only its causes need
    return files


def _job(key: str, entry: dict[str, Any]) -> dict[str, Any]:
    notebook = Path(entry["file"])
    if not notebook.is_file():
        raise InputError(f"{key}.file: {notebook} does not exist.")

    known = defaults(notebook)
    known.pop("out", None)  # the pipeline chooses it
    given = _checked_parameters(key, entry.get("parameters") or {}, known)
    return {
        "file": notebook,
        "supplement": list(filter(Path.exists, [supplement_of(notebook)])),
        "parameters": given,
        "data": _data_files(key, given, known),
    }


def validated(config: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """For each key: its notebook, any supplement, the parameters that are changed, and its data files."""
    try:
        validate(config, str(_SCHEMA))
    except WorkflowError as error:
        # Snakemake's message quotes the whole schema. The error behind it knows the place and its rule.
        fault: Any = error.__context__
        place = ".".join(map(str, fault.absolute_path)) or "The file"
        raise InputError(f"{place} {fault.schema['description']}: {fault.message}.") from None
    return {key: _job(key, entry) for key, entry in config["notebooks"].items()}
