"""Every example in a docstring runs as it stands, and all that users call first has one."""

import doctest
import inspect
import re

import matplotlib as mpl
import matplotlib.pyplot as plt
import pytest

import verhulst


def public_objects():
    for where in set(dir(verhulst)) - {*verhulst.__all__, "__version__"}:
        module = getattr(verhulst, where)
        for name in module.__all__:
            value = getattr(module, name)
            if inspect.isfunction(value) or inspect.isclass(value):
                yield f"verhulst.{where}.{name}", value
            if inspect.isclass(value):
                for member, method in inspect.getmembers(value, inspect.isfunction):
                    if member[0] != "_":
                        yield f"verhulst.{where}.{name}.{member}", method


PUBLIC = dict(sorted(public_objects()))


def section(name, title):
    pattern = rf"^{title}\n-+\n(.*?)(?=^\w[\w ]*\n-+$|\Z)"
    found = re.search(pattern, inspect.getdoc(PUBLIC[name]) or "", re.MULTILINE | re.DOTALL)
    return found[1] if found else ""


@pytest.mark.parametrize("name", [name for name in PUBLIC if section(name, "Parameters")])
def test_the_parameters_that_are_described_are_the_real_ones(name):
    headings = re.findall(r"^(\S.*?)(?: :.*)?$", section(name, "Parameters"), re.MULTILINE)
    listed = [argument.strip("*\\") for heading in headings for argument in heading.split(", ")]
    assert listed == [
        argument for argument in inspect.signature(PUBLIC[name]).parameters if argument != "self"
    ]


@pytest.mark.parametrize("name", ["fit", "forecast", "outlook", "read_counts"])
def test_each_of_the_packages_own_functions_has_an_example(name):
    assert ">>>" in getattr(verhulst, name).__doc__


@pytest.mark.parametrize("name", [name for name in PUBLIC if section(name, "Examples")])
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(section(name, "Examples"), {}, name, None, 0)
    with mpl.rc_context():
        failed, attempted = doctest.DocTestRunner().run(example)
    plt.close("all")
    assert attempted and not failed
    assert list(tmp_path.iterdir()) == []
