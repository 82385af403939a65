"""Our own CSV export, read back with all it holds. Statuses and findings are worked out anew."""

import csv
import io
import json
import math
from typing import Any

from solubility_db import csv_layout
from solubility_db.importers.drafts import (
    CompoundDraft,
    DatasetDraft,
    ImportOptions,
    PointDraft,
    Problem,
    Reading,
    SourceDraft,
)
from solubility_db.importers.formats import Format

REQUIRED_COLUMNS = ("dataset", "compound", "temperature_k", "pressure_mpa", *csv_layout.POINT_JSON)
WHOLE_NUMBERS = ("replicates", "year")


class _BadCellError(Exception):
    """Its arguments are the column and what the cell should be."""


def _rows(data: bytes) -> csv.DictReader:
    # Excel saves it again with semicolons where the comma marks decimals.
    text = data.decode("utf-8-sig")
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    return csv.DictReader(io.StringIO(text, newline=""), delimiter=delimiter, restval="")


def _recognises(data: bytes) -> bool:
    try:
        return set(REQUIRED_COLUMNS) <= set(_rows(data[:4096].partition(b"\n")[0]).fieldnames or ())
    except (UnicodeError, csv.Error):
        return False


def _number(row: dict[str, str], column: str) -> Any:
    if not row.get(column) and column not in REQUIRED_COLUMNS:
        return None
    try:
        text = row[column].replace(",", ".")
        value = int(text) if column in WHOLE_NUMBERS else float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise _BadCellError(column, "a number")
    return value


def _is_printed_value(entry: Any) -> bool:
    return (
        isinstance(entry, dict)
        and all(isinstance(entry.get(key), str) for key in ("text", "unit"))
        and isinstance(entry.get("value", ""), int | float | None)
        and isinstance(entry.get("resolution", 0), int | float)
    )


def _json(row: dict[str, str], column: str) -> Any:
    try:
        value = json.loads(row[column] or "{}", parse_constant=str)
    except (ValueError, RecursionError):
        value = None
    is_valid = _is_printed_value if column == "printed" else lambda entry: isinstance(entry, str)
    if not (isinstance(value, dict) and all(map(is_valid, value.values()))):
        raise _BadCellError(column, "as it was exported")
    return value


def _compound(row: dict[str, str], role: str) -> CompoundDraft:
    values: dict[str, Any] = {
        field: _number(row, column) if field == "molar_mass_g_mol" else row.get(column, "")
        for column, field in csv_layout.COMPONENT_COLUMNS[role].items()
    }
    return CompoundDraft(**values)


def _dataset(row: dict[str, str]) -> DatasetDraft:
    if not row["compound"]:
        raise _BadCellError("compound", "a name")
    source: dict[str, Any] = {name: row.get(name, "") for name in csv_layout.SOURCE_COLUMNS}
    source["year"] = _number(row, "year")
    source["authors"] = [name.strip() for name in source["authors"].split(";") if name.strip()]
    return DatasetDraft(
        _compound(row, "compound"),
        [],
        source=SourceDraft(**source) if any(source.values()) else None,
        cosolvent=_compound(row, "cosolvent") if row.get("cosolvent") else None,
        second_solute=_compound(row, "second_solute") if row.get("second_solute") else None,
        locator=row.get("locator", ""),
        method=row.get("method", ""),
        reported_molar_mass_g_mol=_number(row, "reported_molar_mass_g_mol"),
        notes=row.get("dataset_notes", ""),
    )


def _point(row: dict[str, str], number: int) -> PointDraft:
    values: dict[str, Any] = {name: _number(row, name) for name in csv_layout.POINT_NUMBERS}
    values |= {name: row.get(name, "") for name in csv_layout.POINT_TEXTS}
    values |= {name: _json(row, name) for name in csv_layout.POINT_JSON}
    for name, printed in values["printed"].items():
        as_printed, in_use = printed["value"], values.get(name)
        # Six digits, since a spreadsheet rounds what it saves.
        if as_printed and in_use and not math.isclose(as_printed, in_use, rel_tol=1e-5):
            values["corrections"].setdefault(name, "Differs from the printed value in the export.")
    return PointDraft(f"row {number}", **values)


def _read(data: bytes, file_name: str, options: ImportOptions) -> Reading:
    reading = Reading(file_name)
    if options != ImportOptions():
        reading.problems.append(
            Problem("An export names its own compounds and units: give no options.")
        )
    datasets: dict[tuple[str, ...], DatasetDraft] = {}
    try:
        for number, cells in enumerate(_rows(data), 2):
            if None in cells:
                reading.problems.append(Problem("The row has more cells than headers.", number))
                continue
            row = {column: csv_layout.unguard_text(cell) for column, cell in cells.items()}
            if not any(row.values()):
                continue
            identity = ("dataset", "doi", *csv_layout.COMPONENT_COLUMNS)
            key = tuple(row.get(column, "") for column in identity)
            try:
                if key not in datasets:
                    datasets[key] = _dataset(row)
                datasets[key].points.append(_point(row, number))
            except _BadCellError as error:
                column, expected = error.args
                message = f"{row[column][:60]!r} is not {expected}."
                reading.problems.append(Problem(message, number, column))
    except (UnicodeError, csv.Error) as error:
        reading.problems.append(Problem(f"An export must stay CSV in UTF-8: {error}"))
    reading.datasets = list(datasets.values())
    return reading


FORMAT = Format((".csv",), _read, _recognises)
