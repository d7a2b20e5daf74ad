"""The library's manners in someone else's program. import-linter checks its shape."""

import pickle
import subprocess
import sys
from importlib.metadata import version

import pytest
from conftest import ROOT
from simulated import T, logistic, noisy

import verhulst
from verhulst.curves import MODELS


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


def test_a_fit_takes_a_users_own_note():
    fit = verhulst.fit([3, 8, 21, 50, 108, 196, 291, 356, 388, 401])
    fit.note = "Tuesday's"
    assert pickle.loads(pickle.dumps(fit)).note == "Tuesday's"


def test_the_released_names_are_handed_on_only_when_they_are_used():
    program = """
import sys, verhulst
from verhulst import claims, counts, curves, equations, exercises, paper, plots, regression, settings, sliders
verhulst.fit(verhulst.read_counts("data/counts/batista.csv", "China")).summary()
assert not {"verhulst_outbreak", "verhulst_workflow"} & set(sys.modules)

import verhulst.cli
from verhulst.forecasting import forecast
from verhulst.plots import *
from verhulst.regression import plot_rate
assert forecast is verhulst.forecast and fan is plots.fan and verhulst.cli.main.commands
assert {"cli", "forecasting"} < set(dir(verhulst)) and "fan" in dir(plots) and not hasattr(plots, "plot_rate")
"""
    subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=True)
