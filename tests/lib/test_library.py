"""The library's manners in someone else's program. test_structure.py checks its shape."""

import pickle
import subprocess
import sys
from importlib.metadata import version

import pytest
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
