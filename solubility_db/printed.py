"""A number as its source printed it."""

from typing import NotRequired, TypedDict


class PrintedValue(TypedDict):
    """One entry of a record's `printed` column, which is keyed by field name."""

    text: str  # the cell, such as "0.480"
    unit: str  # its unit and scale, such as "× 10^-5" or "bar"
    value: float | None  # the same in the field's own unit, before any correction
    resolution: NotRequired[float]  # one step of the last printed digit, in the field's unit
