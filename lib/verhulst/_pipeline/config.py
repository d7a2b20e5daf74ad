"""Check config.yaml against the notebooks' own parameter cells."""

import ast
import datetime
import json
from pathlib import Path
from typing import Any

from verhulst._mathematics.errors import InputError


def defaults(notebook: Path) -> dict[str, Any]:
    """The values in the cell tagged ``parameters``."""
    for cell in json.loads(notebook.read_text("utf-8"))["cells"]:
        if "parameters" in cell["metadata"].get("tags", []):
            try:
                return {
                    ast.unparse(line.targets[0]): ast.literal_eval(line.value)
                    for line in ast.parse("".join(cell["source"])).body
                    if isinstance(line, ast.Assign)
                }
            except (SyntaxError, ValueError):
                raise InputError(f"The parameters cell of {notebook} may hold plain values only.") from None
    raise InputError(f"{notebook} has no cell tagged 'parameters'.")


def _like(value: Any, default: Any, where: str) -> Any:
    """`value`, if it is of the default's kind. YAML's dates become the text that the notebooks take."""
    if isinstance(value, datetime.date):
        value = value.isoformat()
    if isinstance(value, list) and isinstance(default, list):
        examples = default or [""]  # a list's items may differ in kind, as in [first day, waves]
        return [_like(item, examples[min(i, len(examples) - 1)], where) for i, item in enumerate(value)]
    if isinstance(value, dict) and isinstance(default, dict):
        example = next(iter(default.values()), None)
        return {
            _like(key, "", where): _like(item, default.get(key, example), f"{where}.{key}")
            for key, item in value.items()
        }
    if default is None or type(value) is type(default) or (type(value), type(default)) == (int, float):
        return value
    cure = " Put it in quotes." if isinstance(default, str) and value is not None else ""
    raise InputError(f"{where} must be like {default!r}, not {value!r}.{cure}")


def validated(config: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """For each key, its notebook, the parameters that differ from the notebook's, and its data files."""
    if set(config) - {"world_jobs"} != {"notebooks"} or not isinstance(config["notebooks"], dict):
        raise InputError(
            f"expected 'notebooks', with an entry each, and 'world_jobs', but found {list(config)}."
        )
    if type(parts := config.get("world_jobs", 1)) is not int or parts < 1:
        raise InputError(f"world_jobs must be a whole number from 1 up, not {parts!r}.")
    jobs = {}
    for key, entry in config["notebooks"].items():
        if not (isinstance(key, str) and key.isidentifier()):
            raise InputError(f"{key!r} names a folder and a rule, so use letters, digits and _ only.")
        if not isinstance(entry, dict) or "file" not in entry or set(entry) - {"file", "parameters"}:
            raise InputError(f"{key} must have 'file', may have 'parameters', and can have nothing else.")
        if not (notebook := Path(str(entry["file"]))).is_file():
            raise InputError(f"{key}.file: {notebook} does not exist.")
        known, given = defaults(notebook), entry.get("parameters") or {}
        known.pop("out", None)  # the pipeline chooses it
        if not isinstance(given, dict):
            raise InputError(f"{key}.parameters must be a list of 'name: value' lines.")
        if unknown := [name for name in given if name not in known]:
            raise InputError(f"{key} has no parameter {unknown[0]!r}. It has: {', '.join(known)}.")
        given = {name: _like(value, known[name], f"{key}.{name}") for name, value in given.items()}
        data = [(known | given)[name] for name, value in known.items() if str(value).startswith("data/")]
        if absent := [file for file in data if not Path(file).is_file()]:
            raise InputError(f"{key}: the file {absent[0]} does not exist.")
        data += sorted(map(str, Path("data/published").glob(f"{key}.*")))
        data += sorted(map(str, Path("data/counts").glob(f"{key}_*")))  # what only its causes need
        jobs[key] = {"file": notebook, "parameters": given, "data": data}
    return jobs
