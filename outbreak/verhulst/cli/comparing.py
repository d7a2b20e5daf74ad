"""The answers of `verhulst fit` for several regions, as a table with a row for each."""

from typing import Any

from verhulst.fitting.summary import rounded

Row = dict[str, Any]  # one region's answer, as --json gives it

_MEANINGS = {
    "next week": "Next week: the forecast, with its 95 % interval.",
    "outlook": "Outlook: the total if the wave dies down before another begins. Many waves do not.",
    "plateau": "Plateau: that of the fitted curve, if the model holds; 'passed' if the count is beyond it.",
}


def _plateau(row: Row) -> str:
    if row["plateau_passed"]:
        return "passed"
    return rounded(row["final_size"], 3) if row["identified"] else "unknown"


def _cells(row: Row) -> dict[str, str]:
    cells = {"region": row["region"]}
    if row["status"] != "ok":
        return cells
    cells |= {"to": row["last_date"] or "", "total": f"{row['last_cumulative']:,.10g}"}
    decimals = 0 if isinstance(row["last_cumulative"], int) else 12
    if now := row["now"]:
        period = "" if now["days"] == 7 else f" in {now['days']} d"
        cells["last week"] = f"{now['last']:,.10g}{period}"
        cells["trend"] = now["trend"]
    if row["next_weeks"]:
        week = row["next_weeks"][0]
        about, low, high = (
            rounded(round(count, decimals), 2) for count in (week["median"], *week["interval"])
        )
        cells["next week"] = f"{about} ({low} to {high})"
    if row["outlook"] is not None:
        cells["outlook"] = rounded(round(row["outlook"], decimals), 3)
    return cells | {"plateau": _plateau(row), "warnings": str(len(row["warnings"]) or "")}


def _readings(rows: list[Row]) -> list[str]:
    """Say how the regions were read, and name any that differ: each is read on its own evidence."""
    regions: dict[str, list[str]] = {}
    for row in rows:
        if reading := row.get("reading"):
            column = "each region's column" if row["region"] in reading["column"] else repr(reading["column"])
            regions.setdefault(f"{column} as {reading['kind'].split()[0]}", []).append(row["region"])
    usual, *others = sorted(regions, key=lambda how: -len(regions[how]))
    return [f"Read: {usual}.", *(f"But {how} for: {'; '.join(regions[how])}." for how in others)]


def as_table(rows: list[Row]) -> str:
    cells = [_cells(row) for row in rows]
    fullest_first = sorted(cells, key=len, reverse=True)
    headings = {name: name for own in fullest_first for name, text in own.items() if text}
    widths = {name: max(len(own.get(name, "")) for own in (headings, *cells)) for name in headings}
    lines = []
    for own, status in zip([headings, *cells], ["ok", *(row["status"] for row in rows)], strict=True):
        values = [own.get(name, "").rjust(width) for name, width in widths.items() if name != "region"]
        line = [own["region"].ljust(widths["region"]), *(values if status == "ok" else [status])]
        lines.append("  ".join(line).rstrip())
    meanings = [meaning for name, meaning in _MEANINGS.items() if name in headings]
    more = "Give one --region for its whole answer and its warnings, or --json for those of all."
    return "\n".join([*lines, "", *meanings, *_readings(rows), more])
