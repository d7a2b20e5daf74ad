"""In a table with a row for each measure, such as cases and deaths, find the rows of the one wanted."""

import numpy as np
import pandas as pd

from verhulst._arrays import Indices
from verhulst_outbreak.reading.ambiguity import AmbiguousError
from verhulst_outbreak.reading.measures import COUNT_MEANINGS, best_matches_for_cases
from verhulst_outbreak.reading.messages import quoted_list
from verhulst_outbreak.reading.request import INCIDENT
from verhulst_outbreak.reading.selection.roles import ColumnRoles
from verhulst_outbreak.reading.table import Table
from verhulst_outbreak.reading.vocabulary import CUMULATIVE_MEANINGS, hints, meanings, normalize

# "Total" and "7-14" are as likely to label a group of people as a measure.
_MEASURE_MEANINGS = COUNT_MEANINGS - {"filler", "total", "derived"}

_MAX_LABELS_CHECKED = 50  # a rule of thumb: a column with many more lists places, not measures
_MIN_SHARED_SHARE = 0.3  # another: of the rarest label's times. With fewer shared, one label succeeds another


def _lists_measures(table: Table, column: int, labels: list[str]) -> bool:
    meaning = table.meanings(column)
    if "place" in meaning:
        return False
    if "topic" in meaning:
        return True
    n_measures = sum(bool(meanings(label) & _MEASURE_MEANINGS) for label in labels[:_MAX_LABELS_CHECKED])
    return n_measures >= len(labels) / 2


def _stand_side_by_side(table: Table, roles: ColumnRoles, rows: Indices, codes: Indices) -> bool:
    """Whether one place has rows with different labels at the same time."""
    if table.is_wide:
        return True
    if not roles.time:
        return False
    places = [column for column in roles.labels if "place" in table.meanings(column)]
    keys = [table.factorize(column, rows)[0] for column in (*roles.time, *places)]
    is_shared = pd.Series(codes).groupby(keys).transform("nunique") > 1
    return bool(is_shared.groupby(codes).mean().max() > _MIN_SHARED_SHARE)


def _name_different_measures(table: Table, column: int, labels: list[str]) -> bool:
    """Cases and deaths, or two diseases, are different series even if they never share a date."""
    of_deaths = {"deaths" in meanings(label) for label in labels}
    of_totals = {"running" in meanings(label) for label in labels}
    return len(of_deaths) > 1 or len(of_totals) > 1 or "disease" in table.hints(column)


def _names_a_measure(table: Table, column: int, label: str) -> bool:
    """A label like "wk inc flu hosp" says what is counted. One like "Weekly bulletin" only describes."""
    meaning = meanings(label)
    if "periodic" in hints(label) and "running" not in meaning:
        return "unknown" not in meaning and bool(meaning & (_MEASURE_MEANINGS - {"new"}))
    if "unknown" in meaning and "topic" not in table.meanings(column):
        return bool(meaning & (_MEASURE_MEANINGS - {"new"}))
    return bool(meaning & _MEASURE_MEANINGS)


def _best_labels(labels: list[str], wanted: str | None, kind: str | None) -> list[int]:
    """The positions of the labels that match `wanted`, or else of those that best match cases."""
    best = []
    if wanted:
        best = [position for position, label in enumerate(labels) if normalize(label) == normalize(wanted)]
    best = best or best_matches_for_cases(labels)

    # Of one measure given both as new cases and as totals, take the kind asked for, or else the totals.
    cumulative = [position for position in best if meanings(labels[position]) & CUMULATIVE_MEANINGS]
    any_new = any("new" in meanings(labels[position]) for position in best)
    if len(best) == 2 and len(cumulative) == 1 and any_new:
        return np.setdiff1d(best, cumulative).tolist() if kind == INCIDENT else cumulative
    return best


def find_measure_rows(
    table: Table, roles: ColumnRoles, rows: Indices, wanted: str | None, kind: str | None
) -> tuple[Indices, list[str]]:
    """The rows of one measure, and its label in each column that lists measures. Most tables have none."""
    measure_labels = []
    for column in roles.labels:
        codes, labels = table.factorize(column, rows)
        if len(labels) == 1:
            is_wanted = wanted is not None and normalize(labels[0]) == normalize(wanted)
            if "place" not in table.meanings(column) and (
                is_wanted or _names_a_measure(table, column, labels[0])
            ):
                measure_labels.append(labels[0])
            continue
        if not _lists_measures(table, column, labels):
            continue
        if not (
            _name_different_measures(table, column, labels) or _stand_side_by_side(table, roles, rows, codes)
        ):
            continue  # it only describes the rows of one series
        best = _best_labels(labels, wanted, kind)
        chosen = best[0]
        if len(best) > 1:
            title = table.title(column)
            raise AmbiguousError(
                f"{title!r} holds several measures: {quoted_list(labels)}. "
                f'Choose with --where "{title}={labels[chosen]}".',
                argument="where",
            )
        rows = rows[codes == chosen]
        measure_labels.append(labels[chosen])
    return rows, measure_labels
