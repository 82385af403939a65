"""Numbers as they stand in a cell: 1.2 × 10⁻⁵, 1,2E-5, 0.48 ± 0.02, 0.48(2), 308ᵃ."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_DIGITS = r"[+-]?(?:[0-9][0-9.,' ]*|[.,][0-9]+)"
_POWER = r"(?:[eE]|\s*[×x*·]\s*10\s*(?:\^|\*\*)?\s*)[({]?([+-]?[0-9]{1,2})[)}]?"
_FOOTNOTE = r"(?:\s*(?:[*†‡§#]+|\^?[a-df-i](?:,[a-i])*|[(\[][a-i][)\]]))?"
_TERM = rf"({_DIGITS})(?:\(([0-9]+)\))?(?:{_POWER})?"
_CELL = re.compile(rf"{_TERM}(?:\s*±\s*{_TERM})?{_FOOTNOTE}")
_BRACKETED = re.compile(rf"\((.+±.+)\){_POWER}{_FOOTNOTE}")
_GROUPED = r"[+-]?[1-9][0-9]{{0,2}}(?:[{}][0-9]{{3}})+"
MAX_CELL_LENGTH = 80


class AmbiguousNumberError(ValueError):
    pass


@dataclass(frozen=True)
class Number:
    value: Decimal
    plus_minus: Decimal | None = None


def plain_text(text: str) -> str:
    """Typography made plain. Superscripts get a caret first, or 10⁴ would become 104."""
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda run: f"^{run[0].translate(_SUPERSCRIPTS)}", text)
    text = re.sub("(?<=\\S)(?=[ᵃᵇᶜᵈᶠᵍʰ])", " ", text).replace("º", "°").replace("˚", "°")
    text = unicodedata.normalize("NFKC", re.sub("[\u200b-\u200f\ufeff\u00adᵉ]", "", text))
    text = re.sub("[∙⋅•]", "·", re.sub("[\u2010-\u2015\u2212]", "-", text))
    return " ".join(text.replace("+/-", "±").replace("’", "'").split())


def decimal_mark(cells: Iterable[str]) -> str:
    """ "." or ",", whichever more cells prove; empty if none does."""
    votes = {".": 0, ",": 0}
    for cell in cells:
        if digits := re.match(r"\s*[+-]?([0-9]+([.,])[0-9]+)(?![0-9.,])", cell):
            votes[digits[2]] += not re.fullmatch(_GROUPED.format(".,"), digits[1])
    return "" if votes["."] == votes[","] else max(votes, key=lambda mark: votes[mark])


def _decimal(digits: str, mark: str) -> Decimal | None:
    digits = digits.strip()
    if digits.endswith(","):
        return None
    if "," in digits and "." in digits:
        mark = digits[max(digits.rindex(","), digits.rindex("."))]
    elif re.fullmatch(_GROUPED.format(","), digits):
        if not mark:
            raise AmbiguousNumberError("its comma may mark decimals or thousands")
    elif re.fullmatch(_GROUPED.format("."), digits) and mark == ",":
        raise AmbiguousNumberError("it has a point where this table has decimal commas")
    else:
        mark = "," if "," in digits else "."
    whole, _, fraction = digits.partition(mark)
    if re.fullmatch(_GROUPED.format(".,' "), whole):
        whole = re.sub("[.,' ]", "", whole)
    text = f"{whole}.{fraction}"
    return Decimal(text) if re.fullmatch(r"[+-]?(?:[0-9]+\.[0-9]*|\.[0-9]+)", text) else None


def read_number(cell: str, mark: str = ".") -> Number | None:
    """None if the cell is not a number. The Decimal keeps the printed number of digits."""
    if len(cell) > MAX_CELL_LENGTH:
        return None
    text = cell.strip() if cell.isascii() and "+/-" not in cell else plain_text(cell)
    text = re.sub(r"^10\s*\^", "1 × 10^", text.removeprefix("'"))
    if "^" in text and not re.search(r"[×x*·]\s*10\s*\^[^^]*$", text):
        text = re.sub(r"\^[0-9]$", "", text)  # a numbered footnote
    shared_power = 0
    if bracketed := _BRACKETED.fullmatch(text):
        text, shared_power = bracketed[1].strip(), int(bracketed[2])
    if not (match := _CELL.fullmatch(text)):
        return None
    digits, concise, power, spread_digits, _, spread_power = match.groups()
    if (value := _decimal(digits, mark)) is None:
        return None
    # In "1.2 ± 0.1 × 10^-5" the one power is that of both numbers.
    value = value.scaleb(int(power or spread_power or 0) + shared_power)
    if concise:
        return Number(value, int(concise) * resolution(value))
    if not spread_digits:
        return Number(value)
    if (spread := _decimal(spread_digits, mark)) is None:
        return None
    return Number(value, spread.scaleb(int(spread_power or power or 0) + shared_power))


def is_number(cell: str) -> bool:
    try:
        return read_number(cell) is not None
    except AmbiguousNumberError:
        return True


def resolution(value: Decimal) -> Decimal:
    """One step of the last digit."""
    return Decimal(1).scaleb(int(value.as_tuple().exponent))
