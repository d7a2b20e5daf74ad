"""Each stage of the reader alone, on a small input that is made up and written out in full."""

import io
from datetime import date, datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

from verhulst import InputError, read_counts
from verhulst_outbreak.reading.ambiguity import AmbiguousDateOrderError, AmbiguousError
from verhulst_outbreak.reading.cells import Sheet, split_into_cells
from verhulst_outbreak.reading.dates import parse_dates
from verhulst_outbreak.reading.file import FileContent, FileFormat, read_file
from verhulst_outbreak.reading.kind import ClassifiedRecords, classify
from verhulst_outbreak.reading.records import Provenance, Records, read_records
from verhulst_outbreak.reading.request import Request
from verhulst_outbreak.reading.selection import Selection, select
from verhulst_outbreak.reading.selection.roles import ColumnRoles
from verhulst_outbreak.reading.series import build_series
from verhulst_outbreak.reading.sheet_choice import read_best_sheet
from verhulst_outbreak.reading.stages import read_sheet
from verhulst_outbreak.reading.table import CellType, Table, find_table
from verhulst_outbreak.reading.times import TimedSelection, read_times


def grid(lines):
    return np.array([line.split(",") for line in lines], dtype=object)


def make_sheet(*lines, name=""):
    return Sheet(name, grid(lines), np.arange(1, len(lines) + 1), "text", ",")


def make_table(header, *lines, wide_columns=()):
    line_numbers = np.arange(2, len(lines) + 2)
    return Table(header.split(","), grid(lines), line_numbers, 1, list(wide_columns), "text", ",")


def make_selection(table, *, rows=None, time=(), labels=(), counts=()):
    rows = np.arange(len(table.cells)) if rows is None else np.array(rows)
    roles = ColumnRoles(list(time), list(labels), list(counts))
    return Selection(table, rows, roles, measure_labels=[], requested_column=None, description="")


def make_records(values, *, times=None, provinces=None, name="cases"):
    """A record for each value, from line 2. By default the times are 0, 1, 2 and so on."""
    rows = np.arange(len(values))
    frame = pd.DataFrame({"time": rows if times is None else times, "value": values}, dtype=float)
    frame = frame.assign(line=rows + 2, row=rows)
    titles = {}
    if provinces:
        frame[1] = provinces
        titles[1] = "province"
    provenance = Provenance("text", "", "day (numbers)", has_header=True, unit="rows", n_not_asked_for=0)
    is_complete = frame["value"].notna()
    return Records(frame[is_complete], frame[~is_complete], titles, name, provenance)


# Stage 1: file


@pytest.mark.parametrize(
    ("raw", "expected"),
    [
        (b"day,cases\n", FileFormat.TEXT),
        (b"PK\x03\x04...", FileFormat.XLSX),
        (b"\xd0\xcf\x11\xe0...", FileFormat.XLS),
    ],
)
def test_the_content_of_a_file_decides_its_format(tmp_path, raw, expected):
    path = tmp_path / "counts.xlsx"
    path.write_bytes(raw)
    assert read_file(path) == FileContent(raw, expected)


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="cannot be opened"):
        read_file(tmp_path / "missing.csv")


# Stage 2: cells


def test_text_is_decoded_and_split_but_not_interpreted():
    content = FileContent(b"Tag;F\xe4lle\r\n1;2,5\r\n2\r\n", FileFormat.TEXT)
    (sheet,) = split_into_cells(content, Request())
    assert sheet.cells.tolist() == [["Tag", "Fälle"], ["1", "2,5"], ["2", ""]]
    assert sheet.format == "cp1252 text, separated by semicolons"


def test_rows_keep_their_lines_past_a_quoted_line_break():
    content = FileContent(b'day,note\n1,"two\nlines"\n2,one\n', FileFormat.TEXT)
    (sheet,) = split_into_cells(content, Request())
    assert sheet.lines.tolist() == [1, 2, 4]


def test_the_values_of_a_workbook_become_text():
    book = openpyxl.Workbook()
    book.active.append([])
    book.active.append([datetime(2020, 3, 1, 17), 12.0, None, 1.5])
    book.create_sheet("empty")
    saved = io.BytesIO()
    book.save(saved)
    (sheet,) = split_into_cells(FileContent(saved.getvalue(), FileFormat.XLSX), Request())
    assert sheet.cells.tolist() == [["2020-03-01", "12", "", "1.5000000000000000e+00"]]
    assert sheet.lines.tolist() == [2]


# Stage 3: table


def test_the_table_is_found_below_a_title():
    sheet = make_sheet("Report,,", ",,", "date,area,cases", "2020-03-01,A,1", "# late,,", "2020-03-02,A,3")
    table = find_table(sheet)
    assert (table.names, table.header_line) == (["date", "area", "cases"], 3)
    assert table.lines.tolist() == [4, 6]
    assert table.column_types == {0: CellType.DATE, 1: CellType.TEXT, 2: CellType.NUMBER}


def test_a_table_may_have_no_header():
    table = find_table(make_sheet("1,5", "2,8"))
    assert (table.names, table.header_line) == (["", ""], 0)
    assert table.cells.tolist() == [["1", "5"], ["2", "8"]]


def test_dates_in_the_header_make_a_table_wide():
    table = find_table(make_sheet("country,lat,3/1/20,3/2/20,3/3/20", "A,47.5,1,2,4"))
    assert table.wide_columns == [2, 3, 4]


# Stage 4: selection


def test_columns_get_roles_and_rows_are_narrowed():
    table = make_table(
        "date,country,sex,cases,deaths,note",
        "2020-03-01,Österreich,f,1,0,late",
        "2020-03-01,Österreich,m,2,0,",
        "2020-03-01,Italia,f,3,1,",
        "2020-03-02,Österreich,f,4,1,",
    )
    selection = select(table, Request(region="osterreich", where={"sex": "f"}))
    assert selection.roles == ColumnRoles(time=[0], labels=[1, 2], counts=[3, 4])
    assert selection.rows.tolist() == [0, 3]
    assert selection.description == "Österreich, in country, sex = f"


def test_a_region_may_have_columns_of_its_own():
    table = make_table("date,Cases_Mali,Cases_Guinea,Deaths_Guinea", "2014-03-01,1,2,3")
    assert select(table, Request(region="Guinea")).roles.counts == [2, 3]


def test_the_column_asked_for_may_be_a_label_of_rows():
    table = make_table("date,type,value", "2020-03-01,confirmed,9", "2020-03-01,deaths,1")
    selection = select(table, Request(column="Deaths"))
    assert selection.rows.tolist() == [1]
    assert (selection.measure_labels, selection.requested_column) == (["deaths"], None)


# Stage 5: times


def test_a_year_and_a_week_are_dated_by_their_sunday():
    table = make_table("year,week,cases", "2020,53,1", "2021,1,2")
    timed = read_times(make_selection(table, time=[0, 1]), Request())
    assert list(timed.times.date) == [date(2021, 1, 3), date(2021, 1, 10)]
    assert timed.description.startswith("year + week (ISO weeks, dated by their Sunday: assumed")


def test_rows_that_were_not_chosen_may_show_the_order_of_day_and_month():
    table = make_table("date,area,cases", "01/02/2020,A,1", "03/02/2020,A,2", "13/02/2020,B,7")
    timed = read_times(make_selection(table, rows=[0, 1], time=[0]), Request())
    assert list(timed.times.date) == [date(2020, 2, 1), date(2020, 2, 3)]


def test_rows_with_no_time_are_numbered():
    table = make_table("cases,deaths", "5,0", "8,1")
    assert read_times(make_selection(table), Request()).times.tolist() == [0, 1]


# Stage 6: records


def test_the_running_total_is_known_by_its_values():
    table = make_table("day,leo,jumla", "1,2,2", "2,5,7", "3,4,11", "Source,see above,see above")
    selection = make_selection(table, time=[0], counts=[1, 2])
    records = read_records(TimedSelection(selection, pd.Index([1, 2, 3, np.nan]), ""), Request())
    assert records.name == "jumla"
    assert records.complete["value"].tolist() == [2, 7, 11]
    assert records.incomplete["line"].tolist() == [5]


def test_a_wide_table_gives_a_record_for_each_cell():
    table = make_table("province,1,2", "north,3,4", "south,5,6", "other,7,8", wide_columns=[1, 2])
    selection = make_selection(table, rows=[0, 1], labels=[0])
    records = read_records(TimedSelection(selection, pd.Index([1.0, 2.0]), ""), Request(region="A"))
    assert records.complete[[0, "time", "value", "line"]].to_numpy().tolist() == [
        ["north", 1, 3, 2],
        ["north", 2, 4, 2],
        ["south", 1, 5, 3],
        ["south", 2, 6, 3],
    ]
    assert (records.provenance.n_not_asked_for, records.provenance.unit) == (2, "cells")


# Stage 7: kind


@pytest.mark.parametrize(
    ("values", "name", "kind", "reason"),
    [
        ([1, 2, 4, 8], "cases", "cumulative", "they never fall"),
        ([1, 2, 4, 8], "new cases", "incident", "by its name"),
        ([1, 2, 4, 8, 16, 15, 30, 40, 45], "cases", "cumulative", "they rarely fall"),
        ([1, 5, 3, 8, 4, 2], "cases", "incident", "they rise and fall"),
        ([1, 5, -1, 8], "cases", "incident", "some are negative"),
    ],
)
def test_the_kind_of_count_comes_with_its_reason(values, name, kind, reason):
    classified = classify(make_records(values, name=name), Request())
    assert (classified.kind, classified.reason) == (kind, reason)


def test_the_caller_has_the_last_word_on_the_kind():
    classified = classify(make_records([1, 2, 4, 8]), Request(kind="incident"))
    assert (classified.kind, classified.reason) == ("incident", "as you said")


# Stage 8: series


def test_new_cases_are_sorted_added_up_and_accounted_for():
    records = make_records([4, np.nan, 2, 1], times=[4, 3, 2, 1])
    reading = build_series(ClassifiedRecords(records, "incident", "as you said"), Request())
    assert reading.cases.to_dict() == {1: 1, 2: 3, 4: 7}
    assert [gap.as_pair() for gap in reading.gaps] == [(2, 3)]
    assert reading.warnings[0].startswith("Blank or absent counts: 1, the first after 2.")
    assert reading.account == {
        "format": "text",
        "column": "cases",
        "time": "day (numbers)",
        "kind": "incident (as you said), added up",
        "step": "irregular, 1 to 2",
        "rows used": "3 rows, 1 to 4",
        "rows left out": "1 blank",
    }


@pytest.mark.parametrize(("second_part", "totals"), [("south", [11, 22]), ("Total", [10, 20])])
def test_parts_are_summed_unless_one_is_the_total(second_part, totals):
    provinces = ["north", "north", second_part, second_part]
    records = make_records([1, 2, 10, 20], times=[1, 2, 1, 2], provinces=provinces)
    reading = build_series(ClassifiedRecords(records, "cumulative", ""), Request(region="A"))
    assert (reading.cases.name, reading.cases.tolist()) == ("A", totals)


# Ambiguity

FOUR_DAYS = ["day,cases", "1,1", "2,2", "3,4", "4,8"]


@pytest.mark.parametrize(
    ("lines", "argument", "value"),
    [
        (["day,state,cases", "1,A,1", "1,B,2"], "region", "A"),
        (["day,cases_a,cases_b", "1,1,2"], "column", "cases_a"),
        (["day,cases", "1,5", "2,9", "3,4"], "kind", "incident"),
        (["day,disease,cases", "1,cholera,1", "1,measles,2"], "where", {"disease": "cholera"}),
        (["date,cases", "01/02/2020,1"], "dayfirst", True),
        (["date,cases", "13/02/2020,1", "2020-02-14,2"], "dayfirst", True),
        (["day,cases", "1,1.234", "2,2.345"], "decimal", ","),
        (["date,cases", "2020-03-01,1", "2020-03-01,2"], "duplicates", "last"),
        (
            [
                "onset,seen,cases",
                "2020-03-01,2020-03-03,1",
                "2020-03-01,2020-03-04,1",
                "2020-03-02,2020-03-04,2",
            ],
            "date_column",
            "onset",
        ),
    ],
)
def test_an_ambiguity_names_the_argument_that_settles_it(lines, argument, value):
    sheet = make_sheet(*lines)
    with pytest.raises(AmbiguousError) as caught:
        read_sheet(sheet, Request())
    assert caught.value.argument == argument
    assert len(read_sheet(sheet, Request(**{argument: value})).cases)


def test_several_sheets_of_counts_are_ambiguous():
    sheets = [make_sheet(*FOUR_DAYS, name="North"), make_sheet(*FOUR_DAYS, name="South")]
    with pytest.raises(AmbiguousError) as caught:
        read_best_sheet(sheets, Request(), read_sheet)
    assert caught.value.argument == "sheet"


def test_an_ambiguity_on_one_of_several_sheets_keeps_its_argument():
    sheets = [make_sheet("About", name="notes"), make_sheet("date,cases", "01/02/2020,1", name="data")]
    with pytest.raises(AmbiguousError, match="sheet 'data'") as caught:
        read_best_sheet(sheets, Request(), read_sheet)
    assert caught.value.argument == "dayfirst"


@pytest.mark.parametrize(
    ("cells", "error_class"),
    [
        (["01/02/2020", "03/02/2020"], AmbiguousDateOrderError),  # more dates could settle it
        (["01/02/2020", "2020-02-03"], AmbiguousError),  # only the caller can
        (["13/02/2020", "02/14/2020"], InputError),  # the file must be corrected
    ],
)
def test_the_class_of_a_refusal_says_what_would_help(cells, error_class):
    with pytest.raises(InputError) as caught:
        parse_dates(dict.fromkeys(cells, 2), "date", dayfirst=None)
    assert caught.type is error_class


def test_callers_see_a_plain_input_error(tmp_path):
    path = tmp_path / "counts.csv"
    path.write_text("date,cases\n01/02/2020,1\n")
    with pytest.raises(InputError, match="counts.csv: '01/02/2020' on line 2 is ambiguous") as caught:
        read_counts(path)
    assert caught.type is InputError
