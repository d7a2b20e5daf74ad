"""The library's size, and its manners in someone else's program. import-linter checks its shape."""

import ast
import pickle
import subprocess
import sys
from importlib.metadata import version

import pytest
from conftest import ROOT
from simulated import T, logistic, noisy

import verhulst
from verhulst.curves import MODELS

MATHEMATICS = sorted((ROOT / "lib" / "verhulst" / "_mathematics").rglob("*.py"))


def lines_without_docstrings(file):
    """Blank lines and comments count."""
    text = file.read_text("utf-8")
    owners = ast.Module | ast.ClassDef | ast.FunctionDef
    nodes = ast.walk(ast.parse(text))
    docstrings = [node.body[0] for node in nodes if isinstance(node, owners) and ast.get_docstring(node)]
    return len(text.splitlines()) - sum(node.end_lineno - node.lineno + 1 for node in docstrings)


def test_the_mathematics_can_be_read_in_an_evening():
    assert 1000 < sum(map(lines_without_docstrings, MATHEMATICS)) < 2000


def test_the_mathematics_needs_four_packages():
    imported = set()
    for file in MATHEMATICS:
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module)
    packages = {name.split(".")[0] for name in imported} - sys.stdlib_module_names
    assert packages == {"numpy", "pandas", "scipy", "statsmodels", "verhulst"}


def test_the_package_knows_its_version_and_its_modules():
    program = """
import sys, verhulst
print(verhulst.__version__, *verhulst.curves.MODELS)
verhulst.fit([3, 8, 21, 50, 108, 196, 291, 356, 388, 401]).summary()
print(verhulst.regression.r_squared([1, 2], [1, 2]), "matplotlib" in sys.modules, hasattr(verhulst, "nothing"))
"""
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert printed.split() == [version("verhulst"), *MODELS, "1.0", "False", "False"]


@pytest.mark.parametrize(
    ("model", "method"),
    [("logistic", "cumulative"), ("gompertz", "rate"), ("richards", "negbin"), ("generalized", "poisson")],
)
def test_a_fit_can_be_pickled_before_and_after_use(model, method):
    fit = verhulst.fit(noisy(logistic(T, 8000, 0.2, 35)), model, method=method)
    unused = pickle.dumps(fit)
    summary, refits = fit.summary(), fit.bootstrap(2)
    for copy in map(pickle.loads, [unused, pickle.dumps(fit)]):
        assert isinstance(copy, verhulst.Fit)
        assert copy.summary() == summary
        assert copy.bootstrap(2).equals(refits)
