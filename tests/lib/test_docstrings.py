"""Every public function and method has a NumPy-style docstring, whose example runs as it stands."""

import doctest
import inspect
import re

import matplotlib as mpl
import matplotlib.pyplot as plt
import pytest

import verhulst


def public_objects():
    for where in set(dir(verhulst)) - {*verhulst.__all__, "__version__", "cli"}:
        module = getattr(verhulst, where)
        for name in getattr(module, "__all__", []):
            value = getattr(module, name)
            if inspect.isfunction(value) or inspect.isclass(value):
                yield f"verhulst.{where}.{name}", value
            if inspect.isclass(value):
                for member, method in inspect.getmembers(value, inspect.isfunction):
                    if member[0] != "_":
                        yield f"verhulst.{where}.{name}.{member}", method


PUBLIC = dict(sorted(public_objects()))
# Their arguments are not listed.
MADE_BY_THE_LIBRARY = {"verhulst.fitting.Fit", "verhulst.forecasting.Outlook", "verhulst.curves.Model"}


def section(docstring, title):
    found = re.search(rf"^{title}\n-+\n(.*?)(?=^\w[\w ]*\n-+$|\Z)", docstring, re.MULTILINE | re.DOTALL)
    return found[1] if found else ""


@pytest.mark.parametrize("name", [name for name in PUBLIC if name not in MADE_BY_THE_LIBRARY])
def test_the_parameters_and_the_result_are_described(name):
    docstring, signature = inspect.getdoc(PUBLIC[name]), inspect.signature(PUBLIC[name])
    headings = re.findall(r"^(\S.*?)(?: :.*)?$", section(docstring, "Parameters"), re.MULTILINE)
    listed = [argument.strip("*\\") for heading in headings for argument in heading.split(", ")]
    assert listed == [argument for argument in signature.parameters if argument != "self"]
    if signature.return_annotation is not None:
        assert section(docstring, "Returns") or section(docstring, "Yields")


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = section(inspect.getdoc(PUBLIC[name]), "Examples")
    example = doctest.DocTestParser().get_doctest(text, {}, name, None, 0)
    with mpl.rc_context():
        failed, attempted = doctest.DocTestRunner().run(example)
    plt.close("all")
    assert attempted and not failed
    assert list(tmp_path.iterdir()) == []
