"""The project's own counts, against pandas."""

import os
import threading

import pandas as pd
import pytest
from conftest import ROOT

from verhulst import read_counts

OWN_FILES = [
    file for file in sorted((ROOT / "data" / "counts").glob("*.csv")) if "cases" in pd.read_csv(file)
]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("file", OWN_FILES, ids=lambda file: file.stem)
def test_every_series_is_read_as_it_stands(file):
    table = pd.read_csv(file, index_col="date", parse_dates=True)
    for region, rows in table.groupby("region") if "region" in table else [(None, table)]:
        for column in rows.dropna(axis=1).columns.intersection(["cases", "deaths"]):
            assert read_counts(file, region, column).to_dict() == rows[column].to_dict()


@pytest.mark.skipif(os.name == "nt", reason="it makes a named pipe")
def test_a_pipe_is_read_only_once(tmp_path):
    pipe = tmp_path / "counts.csv"
    os.mkfifo(pipe)
    text = "day,total cases\n1,3\n2,8\n3,21\n"
    threading.Thread(target=pipe.write_text, args=[text], daemon=True).start()
    assert read_counts(pipe).tolist() == [3, 8, 21]
