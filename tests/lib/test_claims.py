import pandas as pd
import pytest
from conftest import ROOT

from verhulst._tables import as_csv, as_html, as_text, number
from verhulst.claims import verdict
from verhulst.paper import Paper
from verhulst_workflow import ledger as joined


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
    assert (ledger["cause"] != "").equals(ledger["verdict"] != "reproduced")
    assert not ledger.query("cause in ('', 'unknown')")["explained"].any()
    for row in ledger.query("cause not in ('', 'unknown')").itertuples():
        assert verdict(row.published, row.explained) == "reproduced" or "conjecture" in row.reason


@pytest.fixture
def paper(tmp_path, monkeypatch):
    """One that printed 1.0, 2.0 and so on, and whose notebook found 1.0 every time."""
    (tmp_path / "data" / "counts").mkdir(parents=True)
    (published := tmp_path / "data" / "published").mkdir(parents=True)
    (published / "smith.json").write_text('{"end": 3, "newer": 0}')
    rows = [f"table1,{name},{n}.0" for n, name in enumerate("abcde", 1)]
    (published / "smith.csv").write_text("\n".join(["item,quantity,published", *rows]))
    monkeypatch.chdir(tmp_path)
    paper = Paper("smith", {"out": tmp_path, "end": 3})
    paper.compare("table1", dict.fromkeys("abcde", 1.0), reason="Tried all.")
    return paper


def test_a_cause_explains_only_what_it_brings_back(paper, tmp_path):
    paper.explain("slip", "A slip.", {"table1": {"a": 9.0, "b": 2.01, "c": 3.1, "d": None}})
    paper.explain("later", "Comes too late.", {"table1": {"b": 2.0}})
    paper.ledger()
    rows = joined.read(tmp_path / "claims.csv")
    assert list(rows["recomputed"]) == ["1"] * 5
    assert list(rows["verdict"]) == ["reproduced"] + ["differs"] * 4
    assert list(rows["cause"]) == ["", "slip", "slip", "slip", "unknown"]
    assert list(rows["explained"]) == ["", "2.01", "3.1", "", ""]
    assert ["conjecture" in reason for reason in rows["reason"]] == [False, False, True, True, False]
    assert list(joined.tally(rows).loc["smith"]) == ["smith", 1, 1, 3, 1]


def test_a_cause_needs_a_compared_row(paper):
    with pytest.raises(ValueError, match="compare first"):
        paper.explain("slip", "A slip.", {"table1": {"z": 1.0}})


def test_one_case_can_be_the_papers_while_another_is_not(paper, tmp_path):
    other = Paper("smith", {"out": tmp_path, "end": 4, "newer": 0})
    assert other.unchanged("newer") and not other.unchanged("newer", "end") and not other.as_published


def test_a_ledger_of_format_1_opens_whole(tmp_path):
    header = "paper,item,quantity,published,recomputed,verdict,window,reason"
    lines = [header, "smith,t,a,1.0,1,reproduced,stated,", "smith,t,b,2.0,1,differs,ours,Why."]
    (tmp_path / "smith").mkdir()
    (tmp_path / "smith" / "claims.csv").write_text("\n".join(lines))
    joined.write(*(tmp_path / f"claims.{kind}" for kind in ("csv", "png", "pdf")), ["smith"])
    added = [",cause,explained", ",,", ",unknown,"]
    assert (tmp_path / "claims.csv").read_text().splitlines() == list(map(str.__add__, lines, added))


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


def test_an_infinite_size_is_a_word_on_the_page_and_a_number_in_the_file():
    text = as_text(pd.DataFrame({"K": [float("inf"), 2.5]}))
    assert "<td>unbounded</td>" in as_html(text)
    assert as_csv(text) == "K\ninf\n2.5\n"
