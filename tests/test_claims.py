import pandas as pd
import pytest
from conftest import ROOT

from verhulst._tables import as_csv, as_html, as_text, number
from verhulst.claims import verdict


@pytest.mark.parametrize(
    ("published", "recomputed", "expected"),
    [
        ("0.226", "0.22568", "reproduced"),
        ("0.114", "0.1148", "close"),
        ("81000", "80772", "reproduced"),
        ("81000", "80499", "close"),
        ("600000", "649000", "reproduced"),
        ("26.0", "26.4", "close"),
        ("26", "26.4", "reproduced"),
        ("0.080", "0.0849", "differs"),
        ("17884", "17901", "reproduced"),
        ("17884", "17903", "close"),
        ("101", "106.05", "close"),
        ("101", "106.1", "differs"),
        ("1.9e+03", "1904", "reproduced"),
        ("4.02e-77", "4.0189e-77", "reproduced"),
        ("4.02e-77", "0", "differs"),
        ("-3.2", "3.2", "differs"),
        ("0.26 to 0.29", "0.288", "reproduced"),
        ("0.26 to 0.29", "0.3", "close"),
        ("50 to 100", "307", "differs"),
        ("2020-02-09", "2020-02-08", "differs"),
        ("2020-02-09", "2020-02-09", "reproduced"),
        ("5", "", "differs"),
        ("5", "inf", "differs"),
    ],
)
def test_verdict(published, recomputed, expected):
    assert verdict(published, recomputed) == expected


def test_the_ledger_holds_every_published_number():
    ledger = pd.read_csv(ROOT / "figures" / "claims.csv", dtype=str, keep_default_na=False)
    for file in (ROOT / "data" / "published").glob("*.csv"):
        part = ledger.loc[ledger["paper"] == file.stem, ["item", "quantity", "published"]]
        assert part.to_numpy().tolist() == pd.read_csv(file, dtype=str).to_numpy().tolist()
    assert list(ledger["verdict"]) == list(map(verdict, ledger["published"], ledger["recomputed"]))
    assert (ledger["reason"] != "").equals(ledger["verdict"] != "reproduced")


@pytest.mark.parametrize(
    ("value", "text"),
    [(6834053.2, "6834100"), (99999.7, "100000"), (0.1234567, "0.12346"), (-0.0, "0"), (None, "")],
)
def test_numbers_keep_five_digits(value, text):
    assert number(value) == text


def test_text_stays_text_in_tables():
    text = as_text(pd.DataFrame({"region": ["=1+1", "-2+3", "<script>"], "@x": [-1.5, -2e-7, 3]}))
    assert as_csv(text) == "region,'@x\n'=1+1,-1.5\n'-2+3,-2e-07\n<script>,3\n"
    assert "<script>" not in as_html(text)
