"""The reader, on kinds of file. Every table here is made up, but for the public samples at the top."""

import json
import warnings
import zipfile
from datetime import date, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from verhulst import InputError, read_counts
from verhulst.counts import window
from verhulst.reading.files import MAX_BYTES

DAYS = [date(2020, 2, 20) + timedelta(i) for i in range(24)]
NEW = [
    3,
    9,
    7,
    20,
    41,
    35,
    90,
    160,
    140,
    300,
    520,
    480,
    700,
    650,
    810,
    600,
    640,
    420,
    450,
    260,
    280,
    120,
    140,
    60,
]
TOTAL = np.cumsum(NEW).tolist()


def rows(header, *patterns, spell=str):
    """A header, and for each day a line per pattern: {d} date, {n} new, {t} total, {t2} twice it, {i} number."""
    fields = [
        {"d": d, "i": i, "n": spell(n), "t": spell(t), "n2": 2 * n, "t2": 2 * t, "t3": 3 * t, "few": t // 50}
        for i, (d, n, t) in enumerate(zip(DAYS, NEW, TOTAL, strict=True))
    ]
    return "\n".join([header] * bool(header) + [p.format(**f) for f in fields for p in patterns]) + "\n"


PLAIN = rows("date,cases", "{d},{t}")


@pytest.fixture
def read(tmp_path):
    def read(content, *args, **options):
        (tmp_path / "counts").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_counts(tmp_path / "counts", *args, **options)

    return read


def assert_right(cases, factor=1):
    assert list(cases) == [factor * total for total in TOTAL]
    assert list(cases.index.date) == DAYS


def test_public_samples(samples):
    for case in json.loads((samples / "expected.json").read_text("utf-8")):
        for column in {case["column"], None if case["region"] else case["column"]}:
            cases = read_counts(samples / case["file"], case["region"], column)
            assert (len(cases), cases.iloc[-1]) == (case["n"], case["last_cumulative"]), case
            if case["first_date"]:
                assert list(cases.index[[0, -1]].strftime("%F")) == [case["first_date"], case["last_date"]]
            if column == case["column"]:
                assert cases.attrs["reading"]["kind"].startswith(case["kind"])
    assert read_counts(samples / "jhu_confirmed_global.csv", "france").iloc[-1] == 2_804_743
    assert read_counts(samples / "ecdc_daily.csv", "NA").equals(
        read_counts(samples / "ecdc_daily.csv", "Namibia")
    )
    assert read_counts(samples / "ebola_country_timeseries.csv", "Guinea").iloc[-1] == 2776


@pytest.mark.parametrize(
    "content",
    [
        rows("", "{d},{t}"),
        rows("", "{d}   {n}"),
        rows("date|n", "{d}|{n}"),
        "Outbreak report, table 2\nUpdated:,2021-05-01\n\n"
        + PLAIN
        + "\nTotal,6935\nSource: ministry, 2020\n",
        "# made by a script\n# date,cases\n" + rows("", "{d},{t}"),
        rows("date,cases\n#date,#affected", "{d},{t}"),
        "sep=;\n" + rows("Datum;Fälle;Inzidenz", "{d:%d.%m.%Y};{t};1,5"),
        rows(",,date,cases", ",,{d},{t}"),
        rows("date,cases\n" + "\n".join(PLAIN.splitlines()[:0:-1]), ""),
        rows("year,month,day,cases", "{d.year},{d.month},{d.day},{n}"),
        rows("date,new_cases,total_cases,new_deaths,cases_per_million", "{d},{n},{t},1,2.5"),
        rows("fecha;casos_acumulados;casos_nuevos;fallecidos", "{d:%d/%m/%Y};{t};{n};{few}"),
        rows("data;casosNovos;casosAcumulado;obitosAcumulado;populacaoTCU2019", "{d};{n};{t};{few};9000"),
        rows("submission_date,tot_cases,new_case,tot_death", "{d:%m/%d/%Y},{t},{n},{few}"),
        rows("Дата;Заражений;Смертей", "{d:%d.%m.%Y};{t};{few}").encode("cp1251"),
        rows("日付,陽性者数,死亡者数", "{d.year}年{d.month}月{d.day}日,{n},{few}").encode("cp932"),
        rows("wakati,leo,jumla", "{d},{n},{t}"),
        rows("Date_of_report;Date;Total_reported;Deceased", "2021-01-01 10:00;{d};{n};{few}"),
        rows("date,type,value", "{d},confirmed,{t}", "{d},deaths,{few}", "{d},recovered,{few}"),
        rows("date,cases,note", '{d},{t},"one line\nand another"'),
        rows("date,cases", '{d},"{t}"', spell="{:,}".format),
        rows("date;cases", "{d};{t}", spell=lambda n: f"{n:,}".replace(",", ".")),
        rows("date;cases", "{d};{t},0", spell=lambda n: f"{n:,}".replace(",", "\u202f")),
        rows("date;cases", "{d};{t}", spell=lambda n: f"{n:,}".replace(",", "'")),
        rows("date,cases", "{d},{t}.000"),
        "name," + ",".join(f"X{d.month}.{d.day}.20" for d in DAYS) + "\nA," + ",".join(map(str, NEW)),
        *(PLAIN.encode(name) for name in ["utf-16", "utf-16-be", "utf-32", "utf-8-sig"]),
        PLAIN.replace("\n", "\r"),
    ],
    ids=lambda content: ascii(content[:25]),
)
def test_kinds_of_table(read, content):
    assert_right(read(content))


@pytest.mark.parametrize(
    "spelling",
    [
        *[
            "%Y/%m/%d",
            "%Y%m%d",
            "%m/%d/%y",
            "%d-%m-%Y",
            "%y-%m-%d",
            "%d-%b-%y",
            "%d%b%Y",
            "%B %d, %Y",
            "%Y-%b-%d",
        ],
        *[
            "%a, %d %b %Y 09:00:00 GMT",
            "%Y-%m-%dT23:30:00-05:00",
            "%m/%d/%Y 12:00:00 AM",
            "%Y. %m. %d.",
            "%A %d/%m/%Y",
        ],
        lambda d: f"{d.day}. {['Februar', 'März'][d.month - 2]} 2020",
        lambda d: f"{d.day} de {['febrero', 'marzo'][d.month - 2]} de 2020",
        lambda d: f"{d.day} {['févr.', 'mars'][d.month - 2]} 2020",
        lambda d: f"{d.day} {['lutego', 'marca'][d.month - 2]} 2020",
        lambda d: str((d - date(1899, 12, 30)).days),
        lambda d: str(86400 * (d - date(1970, 1, 1)).days),
    ],
)
def test_spellings_of_dates(read, spelling):
    spell = spelling if callable(spelling) else lambda d: d.strftime(spelling)
    assert_right(
        read("date;cases\n" + "\n".join(f"{spell(d)};{t}" for d, t in zip(DAYS, TOTAL, strict=True)))
    )


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("week", "{}-W{:02}"),
        ("year_week", "{}-{:02}"),
        ("year,week", "{},{}"),
        ("KW", "KW {1}/{0}"),
        ("week", "{}{:02}"),
    ],
)
def test_iso_weeks_across_new_year(read, header, pattern):
    sundays = pd.date_range("2020-12-06", periods=9, freq="7D")
    cases = read(
        f"{header},cases\n"
        + "\n".join(pattern.format(*d.isocalendar()) + f",{i + 1}" for i, d in enumerate(sundays))
    )
    assert list(cases.index) == list(sundays)
    assert cases.attrs["reading"]["step"] == "weekly"


@pytest.mark.parametrize(
    ("content", "first"),
    [
        (rows("day,cases", "{i},{n}"), 0),
        (rows("", "{n}"), 0),
        (rows("cases,deaths", "{t},{few}"), 0),
        ("Year,Cases\n" + "\n".join(f"{1990 + i},{n}" for i, n in enumerate(NEW)), 1990),
        ("Country," + ",".join(str(1990 + i) for i in range(24)) + "\nA," + ",".join(map(str, NEW)), 1990),
    ],
)
def test_numbers_for_time(read, content, first):
    cases = read(content)
    assert (list(cases), list(cases.index)) == (TOTAL, list(range(first, first + 24)))


@pytest.mark.parametrize(
    ("patterns", "factor"),
    [
        (["{d},A,north,{t}", "{d},A,south,{t2}"], 3),
        (["{d},A,north,{t}", "{d},A,south,{t}"], 2),
        (["{d},A,north,{n}", "{d},A,south,{n2}"], 3),
        *[
            (["{d},A,north,{t}", "{d},A,south,{t2}", f"{{d}},A,{name},{{t3}}"], 3)
            for name in ["", "Total", "A", "Ganz"]
        ],
        (["{d},A,north,{t}", "{d},A,All regions,{t3}"], 3),
    ],
)
def test_parts_are_summed_but_never_with_their_total(read, patterns, factor):
    assert_right(read(rows("date,country,province,cases", *patterns, "{d},B,,{few}"), "a"), factor)


def test_nested_and_numbered_parts(read):
    patterns = [f"{{d}};01;{sex};{{{count}}}" for sex, count in [(0, "t3"), (1, "t"), (2, "t2")]]
    content = rows("jour;dep;sexe;cas", *patterns, "{d};02;0;{few}")
    assert_right(read(content, "01"), 3)
    assert_right(read(content, "01", where={"sexe": "1"}))


def test_a_part_that_skips_a_date_is_not_zero(read):
    content = "date,country,province,cases\n" + "".join(
        f"2020-03-0{i},A,x,{10 * i}\n2020-03-0{i},A,y,{'' if i == 3 else i}\n" for i in range(1, 6)
    )
    with pytest.warns(UserWarning, match="carried forward"):
        assert list(read(content, "A")) == [11, 22, 32, 44, 55]


@pytest.mark.parametrize(
    ("name", "asked", "encoding"),
    [
        ("Côte_d’Ivoire", "cote d'ivoire", "cp1252"),
        ("Łódzkie", "lodzkie", "cp1250"),
        ("Москва", "МОСКВА", "cp1251"),
        ("İstanbul", "istanbul", "cp1254"),
        ("東京都", "東京都", "cp932"),
        ("Korea; South", "south korea", "utf-8"),
        *[(name, name, "utf-8") for name in ["NA", "=1+1", "$x$", "<script>alert(1)</script>"]],
    ],
)
def test_names_of_regions(read, name, asked, encoding):
    assert_right(
        read(rows("date,where,cases", f"{{d}},{name},{{t}}", "{d},Other,{few}").encode(encoding), asked)
    )


def test_a_column_for_each_region_and_a_respelled_name(read):
    assert_right(read(rows("Date,Guinea-Bissau,Guinea,New York,York", "{d},1,{t},{t2},5"), "guinea"))
    assert_right(read(rows("Date,Guinea-Bissau,Guinea,New York,York", "{d},1,{t},{t2},5"), "new york"), 2)
    assert_right(
        read(
            rows("date,country,cases", "{d},Sri Lanka,{t}").replace("Sri Lanka", "Sri_Lanka", 5), "Sri Lanka"
        )
    )


@pytest.mark.parametrize(
    "name", ["United States", "Novosibirsk", "Nueva Esparta", "Neu-Ulm", "Isle of Man", "Codogno"]
)
def test_a_place_is_not_taken_for_a_word_about_counts(read, name):
    assert_right(read(rows(f"Date,{name},Other", "{d},{t},1"), name))
    assert_right(read(rows(f"Date,Cases {name},Deaths {name},Cases Other", "{d},{t},1,2"), name))
    assert_right(read(rows("Datum,Kreis,Zahl", f"{{d}},{name},{{t}}", "{d},Other,1"), name))


@pytest.mark.parametrize(
    ("content", "region", "factor"),
    [
        (rows("Date,Suspected cases,Deaths,CFR", "{d},{t},{few},0.5"), None, 1),
        (rows("date,type,value", "{d},daily,{n}", "{d},cumulative,{t}"), None, 1),
        (rows("Region,Date,Cases", ",{d},{t}").replace("\n,", "\nNorth,", 1), "North", 1),
        (rows("date,county,state,fips,cases", "{d},City,NY,,{t2}", "{d},Albany,NY,36001,{t}"), "NY", 3),
        (
            "Date,"
            + ",".join(map(str, DAYS))
            + "\nCases,"
            + ",".join(map(str, TOTAL))
            + "\nDeaths"
            + ",1" * 24,
            None,
            1,
        ),
    ],
    ids=["not the deaths", "a row for each kind", "merged cells", "a part with no code", "sideways"],
)
def test_awkward_layouts(read, content, region, factor):
    assert_right(read(content, region), factor)


def test_new_cases_that_only_rise_are_known_by_their_name(read):
    assert list(read("date,newCasesBySpecimenDate\n2020-03-05,1\n2020-03-06,2\n2020-03-07,4")) == [1, 3, 7]


SHORT = "date,cases\n01/02/2020,1\n02/02/2020,2\n03/02/2020,4\n"


@pytest.mark.parametrize(
    ("content", "message", "fix"),
    [
        (SHORT, "line 2 is ambiguous.*--day-first", {"dayfirst": True}),
        (SHORT + "2020-02-04,5", "mixed: line 2.*line 5.*--day-first", {"dayfirst": True}),
        (
            PLAIN + "2020-02-21,13",
            "2020-02-21 appears twice.*line 3.*line 26.*--duplicates",
            {"duplicates": "last"},
        ),
        (
            rows("date,cases_a,cases_b", "{d},{t},{t2}"),
            "line 1.*'cases_a', 'cases_b'.*--column",
            {"column": "3"},
        ),
        (rows("date,state,cases", "{d},A,{t}", "{d},B,{t}"), "--region", {"region": "B"}),
        ("day;cases\n1;1.234\n2;2.345\n3;3.456", "line 2 is ambiguous.*--decimal", {"decimal": ","}),
        (
            "day,cases\n"
            + "\n".join(f"{i},{n}" for i, n in enumerate([4, 9, 6, 20, 30, 50, 35, 80, 99, 120])),
            "--incident",
            {"kind": "incident"},
        ),
        (
            "onset,notified,cases\n" + "\n".join(f"{DAYS[i // 2]},{DAYS[i % 9]},1" for i in range(20)),
            "--date-column",
            {"date_column": "onset", "duplicates": "sum", "kind": "incident"},
        ),
        (
            rows("date,country,state,cases", "{d},Georgia,,{t}", "{d},US,Georgia,{t}"),
            "--region",
            {"where": {"country": "Georgia"}},
        ),
    ],
)
@pytest.mark.filterwarnings("ignore:counts")
def test_ambiguity_is_refused_and_its_flag_settles_it(read, content, message, fix):
    with pytest.raises(InputError, match=message):
        read(content)
    assert len(read(content, **fix)) >= 3


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "empty"),
        ("date,cases\n", {}, "No numbers"),
        (b"\x1f\x8b\x08\x00\x00\x00" + bytes(range(256)), {}, "neither text"),
        (b"PK\x03\x04 cut short", {}, "damaged"),
        ('[{"date": "2020-03-01", "cases": 1}]', {}, "JSON"),
        (PLAIN.replace(",19\n", ",<5\n"), {}, "Line 4 has '<5'"),
        (PLAIN.replace(",1325\n", ",1,325\n"), {}, "Line 12 has more fields"),
        (PLAIN.replace("02-22", "02-30"), {}, "Line 4.*no date in the calendar"),
        (PLAIN.replace("2020-02-22", "2020-0222"), {}, "line 4"),
        (PLAIN.replace(",19\n", ',"19\n'), {}, "line 4.*quotation"),
        (SHORT + "13/02/2020,5\n02/14/2020,6", {}, "mixed.*line 5.*line 6"),
        (rows("date,cases", "{d:%d-%b},{t}"), {}, "need a year"),
        ("week,cases\n51,1\n52,3\n1,5\n2,9", {}, "New Year"),
        (rows("date,cumulative", "{d},{n}"), {}, "name says totals"),
        (rows("Onset,Cases", "{d:%b %d},{t}"), {}, "need a year"),
        (
            rows("date,county,state,cases", "{d},Orange,NY,{t}", "{d},Orange,CA,{t}"),
            {"region": "Orange"},
            "each of",
        ),
        (
            rows("date,area,disease,cases", "{d},A,Cholera,{t}", "{d},A,Measles,{t}"),
            {"region": "A"},
            "--where",
        ),
        (rows("date,area,age,cases", "{d},A,00_59,{t2}", "{d},A,20_24,{t}"), {"region": "A"}, "overlap"),
        (PLAIN, {"column": "case"}, "nearest are: 'cases'"),
        (PLAIN, {"kind": "daily"}, "kind must be"),
        (
            rows("date,country,state,cases", "{d},Georgia,,{t}", "{d},US,Georgia,{t}"),
            {"region": "Georgia"},
            "--where",
        ),
        (rows("date,country,cases", "{d},Nigeria,{t}"), {"region": "Niger"}, "nearest names are: 'Nigeria'"),
    ],
)
def test_refusals(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


def test_anomalies_are_reported(read):
    with pytest.warns(UserWarning, match="drops to zero from 2020-03-15"):
        assert_right(read(PLAIN + "2020-03-15,0\n2020-03-16,0\n"))
    assert "falls once by 65 on 2020-03-15" in read(PLAIN + "2020-03-15,6870").attrs["warnings"][0]
    assert "backlog" in read(PLAIN + "2020-03-15,16000\n2020-03-16,16040").attrs["warnings"][0]
    gappy = read(PLAIN.replace(",19\n", ",\n"))
    assert (len(gappy), gappy.attrs["reading"]["rows left out"]) == (23, "1 blank")


def test_a_new_wave_counts_from_its_start(read):
    assert list(window(read(PLAIN), "2020-02-22", "2020-02-23", new_wave=True)) == [7, 27]


def test_workbooks(tmp_path):
    book, file = openpyxl.Workbook(), tmp_path / "book.xlsx"
    book.active.append(["About these data", 2020])
    for name, factor in [("North", 1), ("South", 1.001)]:
        sheet = book.create_sheet(name)
        for row in [
            ["A title"],
            [],
            ["Date", "Cases"],
            *([d, factor * t] for d, t in zip(DAYS, TOTAL, strict=True)),
        ]:
            sheet.append(row)
    book.save(file)
    assert_right(read_counts(file, sheet="north"))
    assert list(read_counts(file, "South")) == pytest.approx([1.001 * t for t in TOTAL])
    with pytest.raises(InputError, match="--sheet"):
        read_counts(file)

    old = xlwt.Workbook()
    sheet = old.add_sheet("data")
    for i, (day, new) in enumerate(zip(DAYS, NEW, strict=True)):
        sheet.write(i, 0, day, xlwt.easyxf(num_format_str="DD/MM/YY"))
        sheet.write(i, 1, new)
    old.save(str(tmp_path / "old.xls"))
    assert_right(read_counts(tmp_path / "old.xls"))


def test_size_limits(tmp_path, read):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with zipfile.ZipFile(tmp_path / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 30_000_000)
    for name in ("huge.csv", "bomb.xlsx"):
        with pytest.raises(InputError, match="too large"):
            read_counts(tmp_path / name)
    with pytest.raises(InputError, match="too large"):
        read("a,1\n" * 10_000 + "," * 10_000)


def series_or_refusal(file, content, **options):
    file.write_bytes(content)
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            cases = read_counts(file, **options)
    except InputError:
        return
    assert cases.index.is_monotonic_increasing and cases.index.is_unique
    assert np.isfinite(cases).all() and (cases >= 0).all() and cases.any()


CELLS = [
    "date",
    "cases",
    "week",
    "year",
    "state",
    "A",
    "B",
    "Total",
    "",
    "NA",
    "0",
    "1",
    "7",
    "-3",
    "1,5",
    "1.234",
    "1e999",
]
CELLS += [
    "2020-03-01",
    "2020-03-02",
    "1/2/20",
    "31/12/99",
    "2020-W53",
    "2020-13",
    "9999-12-31",
    "May 2020",
    '"',
    "#",
    "²",
    "٣",
]
OPTIONS = st.fixed_dictionaries(
    {}, optional={"region": st.sampled_from(["A", "", "1"]), "column": st.sampled_from(["cases", "2"])}
)


@settings(max_examples=400)
@given(st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=8), st.sampled_from(",;\t "), OPTIONS)
def test_any_table_gives_a_series_or_a_refusal(tmp_path_factory, table, separator, options):
    content = "\n".join(separator.join(row) for row in table).encode()
    series_or_refusal(tmp_path_factory.getbasetemp() / "table", content, **options)


@settings(max_examples=300)
@given(
    st.lists(st.tuples(st.integers(0, 900), st.integers(0, 30), st.binary(max_size=4)), max_size=4), OPTIONS
)
def test_any_damage_gives_a_series_or_a_refusal(tmp_path_factory, edits, options):
    content = rows("date,country,province,cases", "{d},A,x,{t}", "{d},A,,{n}").encode()
    for at, length, replacement in edits:
        content = content[:at] + replacement + content[at + length :]
    series_or_refusal(tmp_path_factory.getbasetemp() / "damaged", content, **options)
