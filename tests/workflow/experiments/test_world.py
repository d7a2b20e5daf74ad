"""The download, against a server on loopback; the split into jobs; and the targets on real outbreaks."""

import hashlib
import runpy
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT

from verhulst import InputError
from verhulst_workflow.experiments import calibrating, world
from verhulst_workflow.experiments.download import fetch

BODY = b"Date,Country,Confirmed\n" * 500
HASH = hashlib.sha256(BODY).hexdigest()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(404 if self.path == "/gone" else 200)
        self.send_header("Content-Length", str(len(BODY)))
        self.end_headers()
        self.wfile.write({"/cut": BODY[:100], "/other": BODY.upper()}.get(self.path, BODY))

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.delenv("VERHULST_DOWNLOADS", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as httpd:
        threading.Thread(target=httpd.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{httpd.server_port}"
        httpd.shutdown()


def test_a_good_download(server, tmp_path):
    fetch(tmp_path / "world.csv", f"{server}/world", HASH)
    assert (tmp_path / "world.csv").read_bytes() == BODY


@pytest.mark.parametrize(
    ("path", "message"), [("cut", "all of"), ("gone", "all of"), ("other", "wrong hash")]
)
def test_a_bad_download_leaves_nothing(server, tmp_path, path, message):
    with pytest.raises(InputError, match=message):
        fetch(tmp_path / "world.csv", f"{server}/{path}", HASH)
    assert list(tmp_path.iterdir()) == []


def test_no_network(server, tmp_path):
    with socket.socket() as deaf:  # bound but not listening, so a connection is refused
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="VERHULST_DOWNLOADS"):
            fetch(tmp_path / "world.csv", f"http://127.0.0.1:{deaf.getsockname()[1]}/", HASH)
    assert list(tmp_path.iterdir()) == []


def test_a_local_copy_is_checked_too(tmp_path, monkeypatch):
    monkeypatch.setenv("VERHULST_DOWNLOADS", str(tmp_path))
    (tmp_path / "world.csv").write_bytes(BODY)
    with pytest.raises(InputError, match="wrong hash"):
        fetch(tmp_path / "to" / "world.csv")
    fetch(tmp_path / "to" / "world.csv", sha256=HASH)
    assert (tmp_path / "to" / "world.csv").read_bytes() == BODY


def test_the_split_does_not_change_the_scores(tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    rng, days = np.random.default_rng(0), pd.date_range("2021-02-01", periods=70)
    made_up = [
        pd.DataFrame({"Date": days, "Country": name, "Confirmed": rng.poisson(rate, 70).cumsum()})
        for name, rate in [("Austria", 50), ("Chad", 3), ("Italy", 900), ("Tuvalu", 0)]
    ]
    pd.concat(made_up).to_csv(tmp_path / "world.csv")
    results = []
    for jobs in (1, 5):
        parts = [tmp_path / f"{number}.csv" for number in range(jobs)]
        for number, part in enumerate(parts):
            world.part(tmp_path / "world.csv", number, jobs, part)
        world.join(parts, tmp_path / "scores.csv", tmp_path / "summary.csv")
        results.append([(tmp_path / name).read_text() for name in ("scores.csv", "summary.csv")])
    assert results[0] == results[1]
    assert "Chad" in results[0][0]


def test_the_countries_kept_from_learning_are_those_of_notebook_6():
    spelling = {"South Korea": "Korea, South", "United States": "US"}
    scored = pd.read_csv(ROOT / "data" / "counts" / "pelinovsky2022.csv")["region"].replace(spelling)
    assert set(scored) == set((ROOT / calibrating.HINDSIGHT).read_text().splitlines())


@pytest.mark.trial
class TestOnTheWorldFile:
    def test_the_targets_on_the_hubs_countries(self, downloads, monkeypatch):
        monkeypatch.chdir(ROOT)
        cases = dict(world.countries(downloads / "countries-aggregated.csv"))
        models = ["flat", "damped trend", "calibrated trend"]
        rows = pd.concat(
            world.scored(name, cases[name], models) for name in world.HUB.read_text().splitlines()
        )
        ours = world.summary(rows).xs("calibrated trend", level="model")
        assert ours.loc["hub, test period", "over damped trend"] <= 0.95
        assert 0.42 <= ours.loc["hub, test period", "covered_50"] <= 0.58
        assert 0.90 <= ours.loc["hub, test period", "covered_95"] <= 0.98
        assert ours.loc["hub, first waves", "covered_95"] >= 0.88
        assert ours.loc["hub, first waves", "over flat"] < 1

    def test_the_outlooks_targets_on_unseen_waves(self, downloads, samples, monkeypatch):
        monkeypatch.chdir(ROOT)
        files = [downloads / "countries-aggregated.csv", downloads / "target-hospital-admissions.csv"]
        table = runpy.run_path("benchmarks/unseen.py")["outlook_scores"](*files, samples / "owid_mpox.csv")
        assert table.loc["cases", "over baseline"] <= 0.9
        assert (table.loc[["deaths", "influenza"], "over baseline"] < 1).all()
        assert (table.filter(like="covered_95") >= 0.9).all(axis=None)
        assert table.loc["cases"].filter(like="covered_50").between(0.42, 0.58).all()

    def test_the_forecasts_intervals_hold_on_weekly_influenza(self, downloads):
        unseen = runpy.run_path(str(ROOT / "benchmarks" / "unseen.py"))
        states = unseen["influenza"](downloads / "target-hospital-admissions.csv")
        found = unseen["forecast_scores"](states, "2023-10-07", "2024-03-30")
        assert 0.42 <= found["covered_50, week 1"] <= 0.58
        assert found["covered_95, week 1"] >= 0.9
        assert found["log_wis"] < 0.95
