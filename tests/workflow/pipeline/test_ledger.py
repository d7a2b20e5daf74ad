"""The papers' parts of the ledger, joined."""

from conftest import NOTEBOOKS, PAPERS, ROOT, copy_project

from verhulst_workflow.pipeline import ledger
from verhulst_workflow.pipeline.agreement import file_difference


def test_the_ledger_is_its_parts_joined(tmp_path, monkeypatch):
    """nbval checks each paper's part."""
    figures = copy_project(tmp_path, ["figures"]) / "figures"
    for file in figures.glob("claims.*"):
        file.unlink()
    monkeypatch.chdir(ROOT)  # for the papers' names
    ledger.write(figures / "claims.csv", figures / "claims.png", tmp_path / "claims.pdf", PAPERS)
    for name in ("claims.csv", "claims.png"):
        assert file_difference(ROOT / "figures" / name, figures / name, {}) is None
    assert {path.name for path in figures.glob("[!.]*")} == {*NOTEBOOKS, "claims.csv", "claims.png"}


def test_a_ledger_of_format_1_opens_whole(tmp_path):
    header = "paper,item,quantity,published,recomputed,verdict,window,reason"
    lines = [header, "smith,t,a,1.0,1,reproduced,stated,", "smith,t,b,2.0,1,differs,ours,Why."]
    (tmp_path / "smith").mkdir()
    (tmp_path / "smith" / "claims.csv").write_text("\n".join(lines))
    ledger.write(*(tmp_path / f"claims.{kind}" for kind in ("csv", "png", "pdf")), ["smith"])
    added = [",cause,explained,kind", ",,,result", ",unknown,,result"]
    assert (tmp_path / "claims.csv").read_text().splitlines() == list(map(str.__add__, lines, added))


def test_a_ledger_of_format_2_opens_whole(tmp_path):
    old = ledger.read(ROOT / "figures" / "claims.csv").drop(columns="kind")
    old.to_csv(tmp_path / "old.csv", index=False)
    assert ledger.read(tmp_path / "old.csv").equals(old.assign(kind="result"))
