"""Which rows and which column were asked for."""

import re
from collections.abc import Callable, Mapping

import numpy as np

from verhulst._mathematics.errors import InputError
from verhulst._outbreak.counts.table import TIME_WORDS, Table, listing, nearest
from verhulst._outbreak.counts.vocabulary import fold, meanings, words

_ABOUT_COUNTS = {"cases", "positives", "deaths", "other", "running", "total", "new", "filler", "derived"}


def _is_label(table: Table, column: int) -> bool:
    says = meanings(table.names[column])
    if says & {"remark", *TIME_WORDS} and "place" not in says and not table.across:
        return False
    if table.holds[column] == "text":
        return True
    # Numbers under "state" are codes. Under "United States" they are counts.
    coded = "code" in says or ("place" in says and "unknown" not in says)
    return coded and not says & _ABOUT_COUNTS and table.holds[column] != "date"


def label_columns(table: Table, time: list[int]) -> list[int]:
    """The columns that say whom a row counts: names and codes, but not remarks."""
    return [column for column in table.holds if column not in time and _is_label(table, column)]


def _spelled_out(text: str) -> str:
    return fold(re.sub("([äöü])", r"\1e", text.lower()))


def _in_any_order(text: str) -> str:
    """Korea, South is South Korea."""
    return " ".join(sorted(words(text))) or text


def _matching(table: Table, columns: list[int], rows: np.ndarray, name: str) -> dict[int, np.ndarray]:
    """The rows that hold `name`, for each column in which some do. The exact spelling wins."""
    labels = {column: table.labels(column, rows) for column in columns}
    same: Callable[[str], str]
    for same in (str.strip, fold, _spelled_out, _in_any_order):
        found, key = {}, same(name)
        for column, (codes, texts) in labels.items():
            if hits := [code for code, text in enumerate(texts) if same(text) == key]:
                found[column] = rows[np.isin(codes, hits)]
        if found:
            return found
    return {}


def rows_where(table: Table, where: Mapping[str, str]) -> np.ndarray:
    rows = np.arange(len(table.cells))
    for name, value in where.items():
        column = table.find(name)
        if not (found := _matching(table, [column], rows, str(value))):
            known = nearest(str(value), table.labels(column, rows)[1])
            raise InputError(f"No row has {value!r} in {name!r}. The nearest are: {known}.")
        rows = found[column]
    return rows


def _place_in(name: str) -> str:
    """What is left of a column's name without the words about counts: Cases_Guinea is Guinea."""
    return "".join(word for word in words(name) if not meanings(word) & (_ABOUT_COUNTS - {"new"}))


def _with_respellings(
    table: Table, time: list[int], column: int, rows: np.ndarray, found: np.ndarray
) -> np.ndarray:
    """Publishers respell names over time. A like name is the same place if it never shares a date."""
    codes, texts = table.labels(column, rows)
    key = fold(table.cells[found[0], column])
    others = np.setdiff1d(
        rows[np.isin(codes, [i for i, text in enumerate(texts) if fold(text) == key])], found
    )
    ours, theirs = ({tuple(when) for when in table.cells[some][:, time]} for some in (found, others))
    return found if ours & theirs else np.union1d(found, others)


def find_region(
    table: Table, time: list[int], labels: list[int], counts: list[int], rows: np.ndarray, region: str
) -> tuple[np.ndarray, list[int], str]:
    """The region's rows and count columns, and where its name was found."""
    if found := _matching(table, labels, rows, region):
        widest = max(found, key=lambda column: len(found[column]))
        for column, others in found.items():
            if not np.isin(others, found[widest]).all():
                raise InputError(
                    f"{region!r} is one place in {table.title(widest)!r} (line {table.lines[found[widest][0]]}) and "
                    f"another in {table.title(column)!r} (line {table.lines[others[0]]}). "
                    f'Instead of --region, pass --where "{table.title(widest)}={region}" or '
                    f'--where "{table.title(column)}={region}".'
                )
        for column in labels if "small place" in meanings(table.names[widest]) else []:
            around = table.labels(column, found[widest])[1]
            if "large place" in meanings(table.names[column]) and len(around) > 1:
                raise InputError(
                    f"There is a {region!r} in each of {listing(around)}. "
                    f'Add --where "{table.title(column)}={around[0]}".'
                )
        name = f"{table.cells[found[widest][0], widest].strip()}, in {table.title(widest)}"
        return _with_respellings(table, time, widest, rows, found[widest]), counts, name
    for same in (fold, _place_in, lambda name: _place_in(re.sub(r"(?i)^new[_ ]|[_ ]new$", "", name))):
        if columns := [
            c for c in counts if table.names[c] and same(table.names[c]) == (same(region) or None)
        ]:
            return rows, columns, f"{region}, a column of its own"
    known = [text for column in labels for text in table.labels(column, rows)[1]]
    if len(set(known)) < 2:
        known += [table.names[column] for column in counts]
    raise InputError(f"There is no region {region!r}. The nearest names are: {nearest(region, known)}.")


def _sort_of(name: str) -> str:
    says = meanings(name)
    per_period = says & {"day", "week"} and "per" in words(name) and "unknown" not in says
    if "derived" in says and not per_period:
        return "derived"
    if "deaths" in says:
        return "deaths"
    if "other" in says:
        return "qualified" if "positives" in says and "tested" in words(name) else "other"
    if "doubtful" in says or (says & {"cases", "positives"} and "unknown" in says):
        return "qualified"
    return "cases" if "cases" in says else "positives" if "positives" in says else "unknown"


def likeliest_names(names: list[str]) -> list[int]:
    """The positions of the names that could mean cases. Deaths count only if there is nothing else."""
    sorts = [_sort_of(name) for name in names]
    rest = ["unknown", "other"] if "unknown" in sorts else ["other", "deaths"]
    for wanted in (["cases"], ["positives"], ["qualified"], rest, ["derived"]):
        if found := [i for i, sort in enumerate(sorts) if sort in wanted]:
            return found
    return []


def find_measure(
    table: Table, labels: list[int], rows: np.ndarray, column: str | None
) -> tuple[np.ndarray, list[str]]:
    """In a table with a row for each measure (cases, deaths), the rows of the one wanted, and its names."""
    chosen = []
    for label in labels:
        codes, texts = table.labels(label, rows)
        says = meanings(table.names[label])
        measures = [
            text for text in texts[:50] if meanings(text) & (_ABOUT_COUNTS - {"filler", "total", "derived"})
        ]
        if "place" in says or (2 * len(measures) < len(texts) and ("topic" not in says or len(texts) < 2)):
            continue
        picked = [i for i, text in enumerate(texts) if column and fold(text) == fold(column)]
        picked = picked or likeliest_names(texts)
        running = [i for i in picked if meanings(texts[i]) & {"running", "total"}]
        if len(picked) == 2 and len(running) == 1 and any("new" in meanings(texts[i]) for i in picked):
            picked = running
        if len(picked) > 1:
            raise InputError(
                f"{table.title(label)!r} holds several measures: {listing(texts)}. "
                f'Choose with --where "{table.title(label)}={texts[picked[0]]}".'
            )
        rows = rows[codes == picked[0]]
        chosen.append(texts[picked[0]])
    return rows, chosen
