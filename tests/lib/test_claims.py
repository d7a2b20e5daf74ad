import re

import pandas as pd
import pytest
from conftest import ROOT

from verhulst import InputError
from verhulst.claims import cause_lines, verdict
from verhulst.paper import Paper, Supplement
from verhulst_workflow.pipeline import ledger as joined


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
        part = ledger.loc[ledger["paper"] == file.stem, ["item", "quantity", "published", "kind"]]
        assert part.to_numpy().tolist() == pd.read_csv(file, dtype=str).to_numpy().tolist()
    assert list(ledger["verdict"]) == list(map(verdict, ledger["published"], ledger["recomputed"]))
    assert (ledger["reason"] != "").equals(ledger["verdict"] != "reproduced")
    assert (ledger["cause"] != "").equals(ledger["verdict"] != "reproduced")
    assert not ledger.query("cause in ('', 'unknown')")["explained"].any()
    for row in ledger.query("cause not in ('', 'unknown') and kind == 'result'").itertuples():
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


def test_a_cause_explains_only_the_numbers_that_it_gives(paper, tmp_path):
    paper.explain("slip", "A slip.", {"table1": {"a": 9.0, "b": 2.01, "c": 3.1, "d": None}})
    paper.explain("later", "Comes too late.", {"table1": {"b": 2.0}})
    paper.ledger()
    rows = joined.read(tmp_path / "claims.csv")
    assert list(rows["recomputed"]) == ["1"] * 5
    assert list(rows["verdict"]) == ["reproduced"] + ["differs"] * 4
    assert list(rows["cause"]) == ["", "slip", "slip", "slip", "unknown"]
    assert list(rows["explained"]) == ["", "2.01", "3.1", "", ""]
    assert ["conjecture" in reason for reason in rows["reason"]] == [False, False, True, True, False]
    assert list(joined.tally(rows).loc["smith"]) == ["smith", 1, 1, 3, 1, 0]


def test_a_cause_needs_a_compared_row(paper):
    with pytest.raises(ValueError, match="compare first"):
        paper.explain("slip", "A slip.", {"table1": {"z": 1.0}})


def test_one_case_can_be_the_papers_while_another_is_not(paper, tmp_path):
    other = Paper("smith", {"out": tmp_path, "end": 4, "newer": 0})
    assert other.unchanged("newer") and not other.unchanged("newer", "end") and not other.as_published


def test_a_supplement_adds_its_causes_to_the_articles_verdicts(paper, tmp_path):
    with pytest.raises(InputError, match="Run the article first"):
        Supplement("smith", {"out": tmp_path})
    paper.ledger(brief=True)
    before = joined.read(tmp_path / "claims.csv")
    for cause in ("first try", "slip"):  # running it again forgets the earlier causes
        supplement = Supplement("smith", {"out": tmp_path})
        doubled = 2 * float(supplement.recomputed["table1", "b"])
        supplement.explain(cause, "A factor of two.", {"table1": {"b": doubled}})
        supplement.ledger()
    after = joined.read(tmp_path / "claims.csv")
    assert after.loc[:, :"window"].equals(before.loc[:, :"window"])
    assert list(after["cause"]) == ["", "slip", "unknown", "unknown", "unknown"]
    assert list(after["reason"][2:]) == ["Tried all."] * 3


def test_a_supplement_continues_from_its_article_and_only_on_the_papers_case(paper, tmp_path):
    supplement = Supplement("smith", {"out": tmp_path, "paper": paper})
    supplement.explain("slip", "A slip.", {"table1": {"b": 2.0}})
    assert supplement.tally == {"reproduced": 1, "explained": 1, "unexplained": 3}
    with pytest.raises(InputError, match="the article has changed end"):
        Supplement("smith", {"out": tmp_path, "paper": Paper("smith", {"out": tmp_path, "end": 4})})


def test_another_column_is_not_the_papers_case_though_its_settings_list_none(paper, tmp_path):
    assert Paper("smith", {"out": tmp_path, "column": None}).as_published
    assert not Paper("smith", {"out": tmp_path, "column": "deaths"}).as_published


def test_totals_count_results_alone_and_say_how_many_inputs_they_leave_out(paper, tmp_path, capsys):
    file = tmp_path / "data" / "published" / "smith.csv"
    file.write_text("item,quantity,published,kind\nt,a,1.0,input\nt,b,2.0,input\nt,c,3.0,\nt,d,1.0,result")
    paper = Paper("smith", {"out": tmp_path, "end": 3})
    paper.compare("t", dict.fromkeys("abcd", 1.0))
    paper.explain("held", "It was held.", {"t": {"b": None}})
    paper.ledger(brief=True)
    assert re.search(
        r"Of 2 results: 1 reproduced, 0 explained, 1 unexplained\..* left out: 2", capsys.readouterr().out
    )
    rows = joined.read(tmp_path / "claims.csv")
    assert list(rows["verdict"]) == ["reproduced", "differs", "differs", "reproduced"]
    assert list(joined.tally(rows).loc["smith"]) == ["smith", 1, 0, 1, 0, 2]
    assert cause_lines(rows)[0] == ("Held (1 input).", "It was held.")

    file.write_text("item,quantity,published,kind\nt,a,1.0,imput")
    with pytest.raises(InputError, match="smith.csv: a kind must be result or input, not 'imput'"):
        Paper("smith", {"out": tmp_path})


def test_a_supplement_starts_from_a_ledger_of_format_1(paper, tmp_path):
    paper.ledger(brief=True)
    file = tmp_path / "claims.csv"
    joined.read(file).loc[:, :"reason"].to_csv(file, index=False)
    assert list(Supplement("smith", {"out": tmp_path}).recomputed) == ["1"] * 5
