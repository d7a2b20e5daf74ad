"""Print, as JSON, the public interface of whichever `verhulst` is on the path.

Given names as arguments, describe just those, so that a release's can be looked up in today's library.
"""

import importlib
import inspect
import json
import pkgutil
import sys

import click

import verhulst
from verhulst.cli import main


def public_names():
    listed = {found.name for found in pkgutil.iter_modules(verhulst.__path__) if found.name[0] != "_"}
    for where in ["verhulst", *(f"verhulst.{name}" for name in sorted(listed | {"cli", "forecasting"}))]:
        module = importlib.import_module(where)
        for name in getattr(module, "__all__", []):
            yield f"{where}:{name}"
            if inspect.isclass(value := getattr(module, name)) and not issubclass(value, Exception):
                yield from (f"{where}:{name}.{member}" for member in members(value))


def members(cls):
    return sorted(name for name in {*dir(cls), *getattr(cls, "__dataclass_fields__", ())} if name[0] != "_")


def arguments(function):
    """The name, kind and default of each that a user may give."""
    listed = inspect.signature(function).parameters.values()
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in listed
        if not p.name.startswith("_")
    ]


def is_field(name):
    """A dataclass's field without a default is no attribute of the class, so it cannot be resolved."""
    owner, _, field = name.rpartition(".")
    return ":" in owner and describe(owner) is not None and field in members(pkgutil.resolve_name(owner))


def describe(name):
    """None if the name has gone."""
    try:
        value = pkgutil.resolve_name(name)
    except (ImportError, AttributeError):
        return {} if is_field(name) else None
    if isinstance(value, dict):
        return {"keys": list(value)}
    if inspect.isfunction(value) or (inspect.isclass(value) and not issubclass(value, Exception)):
        return {"arguments": arguments(value)}
    return {}


def flags():
    commands = {"": main, **main.commands}
    return {
        name: [
            flag
            for parameter in command.params
            if isinstance(parameter, click.Option)
            for flag in (*parameter.opts, *parameter.secondary_opts)
        ]
        for name, command in commands.items()
    }


if __name__ == "__main__":
    names = sys.argv[1:] or public_names()
    print(json.dumps({"file": verhulst.__file__, "names": {n: describe(n) for n in names}, "flags": flags()}))
