"""The shape that lib/README.md describes, read from the import statements themselves.

Imports inside a function, and those for type checkers, count too.
"""

import ast
import re
from graphlib import TopologicalSorter
from importlib import import_module

import pytest
from conftest import PACKAGES, ROOT

FILES = {
    ".".join(file.relative_to(ROOT / folder).with_suffix("").parts).removesuffix(".__init__"): file
    for folder in PACKAGES
    for file in sorted((ROOT / folder).rglob("*.py"))
}
TREES = {module: ast.parse(file.read_bytes()) for module, file in FILES.items()}


def imported_by(module):
    """Each as its full name, such as verhulst.series.label."""
    for node in ast.walk(TREES[module]):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def home_of(name):
    """Its module, or the package from outside that has it."""
    while name not in FILES and "." in name:
        name = name.rpartition(".")[0]
    return name


# The package's own __init__ loads the others on first use.
IMPORTS = {module: {home_of(name) for name in imported_by(module)} for module in FILES} | {"verhulst": set()}


def folder_of(module):
    return FILES[module].relative_to(ROOT).parts[0]


def under(*parts):
    return {module for module in FILES if any(f"{module}.".startswith(f"{part}.") for part in parts)}


def reached_from(modules, without=()):
    found, waiting = set(), set(modules)
    while waiting:
        module = waiting.pop()
        found.add(module)
        waiting |= IMPORTS.get(module, set()) - found - set(without)
    return found


def test_there_is_no_circle():
    assert set(TopologicalSorter(IMPORTS).static_order()) >= set(FILES)  # or it raises, and names the circle


def test_the_package_imports_nothing_of_the_workflow():
    assert reached_from(under("verhulst")).isdisjoint(under("verhulst_workflow"))


def test_the_library_leans_on_the_other_folder_only_where_its_readme_says():
    library = [module for module in FILES if folder_of(module) == "lib"]
    found = {
        (module, other) for module in library for other in IMPORTS[module] if other in FILES.keys() - library
    }
    assert found == {
        ("verhulst.settings", "verhulst.reading"),
        ("verhulst.settings", "verhulst.subject"),
        ("verhulst.plots", "verhulst.observed"),
        ("verhulst.plots", "verhulst.subject"),
        ("verhulst.regression", "verhulst.fitting"),
    }


@pytest.mark.parametrize("part", ["pipeline", "experiments", "editions", "homework"])
def test_each_part_of_the_workflow_uses_no_other_but_the_pipeline(part):
    own = under(f"verhulst_workflow.{part}")
    allowed = own | under("verhulst_workflow.pipeline", "verhulst_workflow.environment")
    assert own and reached_from(own) & under("verhulst_workflow") <= allowed


def test_no_private_name_leaves_its_folder_or_its_module():
    for module in FILES:
        for name in imported_by(module):
            if (home := home_of(name)) in FILES and re.search(r"\._(?!_)", name):
                assert folder_of(home) == folder_of(module), f"{module} imports {name}"
                assert not name.removeprefix(home).startswith("._"), f"{module} imports {name}"


def test_applying_a_reading_guesses_nothing():
    assert reached_from(["verhulst.reading.applying"]).isdisjoint(under("verhulst.reading.guessing"))


def test_what_computes_does_not_draw_display_or_write():
    pictures = under("verhulst.fitting.picture", "verhulst.forecasting.picture")  # which .plot() loads
    parts = ["counts", "curves", "equations", "fitting", "forecasting", "reading"]
    computing = under(*(f"verhulst.{part}" for part in parts)) - pictures
    reached = reached_from(computing, without=pictures)
    names = {name for module in reached & FILES.keys() for name in imported_by(module)}
    forbidden = ("matplotlib", "seaborn", "IPython", "click", "subprocess", "verhulst.files")
    assert {name for name in names if name.startswith(forbidden)} == {"matplotlib.figure.Figure"}  # its type


def test_no_module_doubles_as_a_script():
    is_script = re.compile(r'__name__ == "__main__"|\bsnakemake: Any')
    scripts = {module for module, file in FILES.items() if is_script.search(file.read_text("utf-8"))}
    assert scripts and scripts.isdisjoint(set().union(*IMPORTS.values()))


def test_every_documented_module_is_a_file_that_holds_its_names():
    reference = (ROOT / "docs" / "book" / "reference.rst").read_text("utf-8")
    modules = re.findall(r"automodule:: (\S+)", reference)
    assert modules
    for module in modules:
        loaded = import_module(module)
        code = filter(callable, (getattr(loaded, name) for name in loaded.__all__))
        assert module in FILES and {value.__module__ for value in code} <= under(module), module
