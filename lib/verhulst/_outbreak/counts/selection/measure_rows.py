"""In a table with a row for each measure, such as cases and deaths, find the rows of the one wanted."""

from verhulst._mathematics.arrays import Indices
from verhulst._outbreak.counts.ambiguity import AmbiguousError
from verhulst._outbreak.counts.measures import COUNT_MEANINGS, best_matches_for_cases
from verhulst._outbreak.counts.messages import quoted_list
from verhulst._outbreak.counts.table import Table
from verhulst._outbreak.counts.vocabulary import CUMULATIVE_MEANINGS, meanings, normalize

# "Total" and "7-14" are as likely to label a group of people as a measure.
_MEASURE_MEANINGS = COUNT_MEANINGS - {"filler", "total", "derived"}

_MAX_LABELS_CHECKED = 50  # a rule of thumb: a column with many more lists places, not measures


def _lists_measures(table: Table, column: int, labels: list[str]) -> bool:
    meaning = table.meanings(column)
    if "place" in meaning:
        return False
    if "topic" in meaning and len(labels) > 1:
        return True
    n_measures = sum(bool(meanings(label) & _MEASURE_MEANINGS) for label in labels[:_MAX_LABELS_CHECKED])
    return n_measures >= len(labels) / 2


def _best_labels(labels: list[str], wanted: str | None) -> list[int]:
    """The positions of the labels that match `wanted`, or else of those that best match cases."""
    best = []
    if wanted:
        best = [position for position, label in enumerate(labels) if normalize(label) == normalize(wanted)]
    best = best or best_matches_for_cases(labels)

    # Of one measure given both as new cases and as totals, take the totals.
    cumulative = [position for position in best if meanings(labels[position]) & CUMULATIVE_MEANINGS]
    any_new = any("new" in meanings(labels[position]) for position in best)
    if len(best) == 2 and len(cumulative) == 1 and any_new:
        return cumulative
    return best


def find_measure_rows(
    table: Table, label_columns: list[int], rows: Indices, wanted: str | None
) -> tuple[Indices, list[str]]:
    """The rows of one measure, and its label in each column that lists measures. Most tables have none."""
    measure_labels = []
    for column in label_columns:
        codes, labels = table.factorize(column, rows)
        if not _lists_measures(table, column, labels):
            continue
        best = _best_labels(labels, wanted)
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
