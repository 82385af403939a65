"""Numbers in the admin: small ones in scientific notation, with no digit lost."""

from decimal import Decimal
from typing import Any

from django import forms

SCIENTIFIC_BELOW = 1e-2


def scientific(value: float | None) -> str:
    """The shortest text that reads back as the same number, such as 1.08e-4."""
    if value is None:
        return ""
    digits = Decimal(repr(value)).normalize()
    return f"{digits:e}" if 0 < abs(value) < SCIENTIFIC_BELOW else f"{digits:f}"


class ScientificInput(forms.TextInput):
    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__({"size": 9, **(attrs or {})})

    def format_value(self, value: Any) -> str | None:
        return scientific(value) if isinstance(value, float) else super().format_value(value)
