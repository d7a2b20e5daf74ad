"""The files in data/ are the papers', and one that is not gets named."""

from pathlib import Path

import pytest
from conftest import ROOT, copy_project

from verhulst import InputError
from verhulst_workflow.pipeline import checksums


def test_the_data_are_the_papers(monkeypatch):
    monkeypatch.chdir(ROOT)
    assert checksums.CHECKSUMS.exists() and checksums.differences() == []


@pytest.mark.parametrize("name", ["counts/batista.csv", "published/batista.csv", "published/batista.json"])
def test_a_file_is_named_wherever_it_is_cut(name, tmp_path, monkeypatch):
    monkeypatch.chdir(copy_project(tmp_path, ["data"]))
    file = Path("data", name)
    whole = file.read_bytes()
    for length in range(0, len(whole) - 2, 37):
        file.write_bytes(whole[:length])
        [sentence] = checksums.differences()
        assert sentence.startswith(f"data/{name} differs from the paper's")
        last_line = whole[:length].rpartition(b"\n")[2]
        if file.suffix == ".json" or not length or (last_line and last_line.count(b",") < 3):
            with pytest.raises(InputError, match=f"data/{name} is truncated"):
                checksums.refuse_truncated([file])

    file.write_bytes(whole.replace(b"2020-03-02", b"2020-03-03").rstrip())  # as some editors save it
    checksums.refuse_truncated([file])
