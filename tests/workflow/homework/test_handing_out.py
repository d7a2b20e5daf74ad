"""Rosters, draws, and a lecturer's own homeworks."""

import io
import subprocess
from pathlib import Path

import nbformat
import openpyxl
import pandas as pd
import pytest
import xlwt
from classroom import handed_out, own_homework, project  # noqa: F401
from conftest import ROOT, python
from hypothesis import given
from hypothesis import strategies as st

from verhulst import InputError
from verhulst_workflow.homework import draws
from verhulst_workflow.homework.tables import read_rows

in_a_project = pytest.mark.usefixtures("project")


def xlsx():
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["Autumn class"], [], ["Name", "ID"], ["Zoë, Jr", 7], ["NA", "b2"]):
        book.active.append(row)
    book.active["B4"].number_format = "000"
    book.save(file)
    return file.getvalue()


def xls():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("class")
    for row, cells in enumerate([["Name", "ID"], ["Zoë, Jr", 7], ["NA", "b2"]]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell, xlwt.easyxf(num_format_str="000"))
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "raw",
    [
        'id,Name\n007,"Zoë, Jr"\nb2,NA\n'.encode(),
        "ID;Name;\r\n007;Zoë, Jr;\r\n;;\r\n b2 ;NA;\r\n".encode("utf-8-sig"),
        "sep=;\nName;Id\nZoë, Jr;007\nNA;b2".encode("cp1252"),
        "id\tName\n007\tZoë, Jr\nb2\tNA\n".encode("utf-16"),
        xlsx(),
        xls(),
    ],
    ids=["plain", "semicolons", "windows", "utf-16", "xlsx", "xls"],
)
def test_a_roster_as_people_save_it(raw, tmp_path):
    (tmp_path / "class").write_bytes(raw)
    assert read_rows(tmp_path / "class") == {"007": {"Name": "Zoë, Jr"}, "b2": {"Name": "NA"}}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id\nann\nbob\nAnn", "row 4: the id 'Ann' is also in row 2"),
        ("id\n../up", "'../up' is no safe name"),
        ("id\n..", "'..' is no safe name"),
        ("id\na:b", "'a:b' is no safe name"),
        ("id\nNUL", "'NUL' is no safe name"),
        ("id,name\n,Ann", "row 2: the id ''"),
        ("id\n1.23457E+11", "rounded by a spreadsheet"),
        ("name,id\nSmith, Jr,7", "'7' is under no heading"),
        ('id,name\n1,"Ann\n2,Bob', "stray quotation mark"),
        ("id,ID\n1,2", "two columns headed 'id'"),
        ("student\nann", "no column headed id"),
        ("", "no column headed id"),
        ("id,name\n", "lists no students"),
        ("PK\x03\x04 cut short", "neither CSV nor a sound Excel workbook"),
    ],
)
def test_a_bad_roster_is_refused_by_its_cause(text, cause, tmp_path):
    (tmp_path / "class").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_rows(tmp_path / "class")


@given(st.lists(st.text("ab07"), unique=True, max_size=12), st.text("abc"))
def test_draws_differ_and_ignore_the_order_of_the_roster(students, secret):
    free = list("abcdefghijkl")
    drawn = draws.drawn(secret, "1", students, free)
    assert len(set(drawn.values())) == len(students)
    assert drawn == draws.drawn(secret, "1", students[::-1], free[::-1])


def counts_of(notebooks):
    return {student: file.with_name("counts.csv").read_text() for student, file in notebooks.items()}


@in_a_project
def test_a_class_of_200_gets_real_counts_that_differ_and_stay():
    students = [f"{number:03}" for number in range(200)]
    first = counts_of(handed_out("1", students))
    assert len(set(first.values())) == 200
    real = set(pd.read_csv(ROOT / draws.COUNTS).iloc[:, :3].to_csv(index=False).splitlines())
    assert all(set(counts.splitlines()) <= real for counts in first.values())

    later = counts_of(handed_out("1", [*(f"0-late{number}" for number in range(30)), *students[5:]]))
    assert all(later[student] == first[student] for student in students[5:])
    assert len({*first.values(), *later.values()}) == 230


@in_a_project
def test_the_secret_decides_and_stays_out_of_git_and_of_the_notebooks():
    notebooks = handed_out("2", "abcde")
    first, secret = counts_of(notebooks), Path("private/secret.txt").read_text().strip()
    assert secret not in notebooks["a"].read_text("utf-8")
    subprocess.run(["git", "init", "--quiet"], check=True)
    assert b"private" not in subprocess.check_output(["git", "status", "--porcelain"])

    Path("private/handed_out_2.json").unlink()
    assert counts_of(handed_out("2", "abcde")) == first
    Path("private/secret.txt").write_text("another")
    with pytest.raises(InputError, match="with another private.secret.txt"):
        handed_out("2", "abcde")
    assert counts_of(handed_out("2", "abcde", force=True)) != first


@in_a_project
def test_a_changed_file_is_replaced_only_by_force():
    file = handed_out("1", ["ann"])["ann"]
    file.write_text("my work")
    with pytest.raises(InputError, match="--force"):
        handed_out("1", ["ann", "bob"])
    assert file.read_text() == "my work" and not Path("build/homework/1/bob").exists()
    handed_out("1", ["ann"], force=True)
    assert "Homework 1" in file.read_text("utf-8")


@in_a_project
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (("total = double(cases[-1])", "total = 0"), "the solution fails q2 on "),
        (("assert total ==", "assert 1 or total =="), "a blank notebook earns points for q2"),
        (("### BEGIN HIDDEN TESTS", "### Begin hidden tests"), "in capitals"),
        (('"nbgrader"', '"other"'), "not a sound homework"),
        (('"metadata": {},\n "nbformat"', '"metadata": {"draws": {"days": 3}},\n "nbformat"'), "fix draws"),
    ],
)
def test_an_unsound_homework_is_not_handed_out(change, cause):
    file = own_homework()
    assert change[0] in file.read_text()
    file.write_text(file.read_text().replace(*change))
    with pytest.raises(InputError, match=cause):
        handed_out("7", ["ann"], file.parent)
    assert not Path("build").exists()


def test_the_command_takes_paths_from_where_it_was_typed(project, tmp_path_factory):  # noqa: F811
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    (elsewhere / "class.csv").write_text("id\n007\n")
    command = ["verhulst_workflow", "homework", "03", "--roster"]
    done = python(*command, "class.csv", VERHULST_CALLED_FROM=str(elsewhere))
    assert done.returncode == 0, done.text
    nbformat.validate(nbformat.read(project / "build/homework/3/007/03_straight_lines.ipynb", 4))
    done = python(*command, "absent.csv")
    assert (done.returncode, done.stderr) == (2, "absent.csv: No such file or directory.\n")
