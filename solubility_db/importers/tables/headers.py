"""Reads a header, such as `10⁶·y`, `p/MPa` or `S × 10 (g/L)`, into quantity, unit and scale."""

import re
import unicodedata
from functools import lru_cache

from solubility_db.importers.tables.numbers import plain_text
from solubility_db.importers.tables.quantities import CELSIUS, QUANTITIES, Column

MAX_HEADER_LENGTH = 150
_OTHER_SPELLINGS = {
    CELSIUS: r"°\s?c|deg(?:rees?)?\s?c|oc|celsius|(?<=[/(\[ ])c",
    "K": "k|kelvin",
    "psi": "psia?",
    "mol%": r"mole?\s?%|%\s?mole?",
    "wt%": r"(?:wt|mass)\.?\s?%|%\s?w/w",
}
# Units that we do not convert, but must not take for part of a name.
_REFUSED_UNITS = ("%", "ppm", "°F", "barg", "psig")
_SCALE = re.compile(
    r"(?P<divided>/\s*)?(?:[×*·.]|x(?=\s*1))?\s*(?<![0-9])"
    r"(?:10\s*(?:\^|\*\*)\s*[({]?(?P<caret>[+-]?[0-9]{1,2})[)}]?|1?e(?P<e>[+-]?[0-9]{1,2})"
    r"|1(?P<zeros>0+)(?![0-9-])|10(?P<flat>-?[1-9][0-9]?))(?![0-9])\s*[×*·]?"
)


def _spelling(unit: str) -> str:
    if unit in _OTHER_SPELLINGS:
        return _OTHER_SPELLINGS[unit]
    top, _, bottom = unit.lower().replace("μ", "[μu]").partition("/")
    if not bottom:
        return top.replace("3", r"\^?3")
    base, power = bottom.removesuffix("3"), "3" if bottom.endswith("3") else "1"
    positive = r"\^?3" if power == "3" else ""
    return rf"{top}\s?[·.* ]?\s?{base}\s?\^?\(?-{power}\)?|{top}\s?(?:/|per| )\s?{base}{positive}"


_UNITS = {
    unit: re.compile(rf"(?<![a-zμ])(?:{_spelling(unit)})(?![a-z0-9])")
    for unit in {*_REFUSED_UNITS, *(u for q in QUANTITIES.values() for u in q.units if u)}
}


def _simplified(header: str) -> str:
    text = re.sub(r"\\(?:times|cdot)", "×", header).replace("\\rho", "ρ")
    text = plain_text(re.sub(r"\\(?:mathrm|text|rm|bar)|[${}]", "", text)).casefold()
    text = "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))
    text = re.sub(r"(?:[*†‡]+|[ ^,][a-b]|(?<=[)\]])[ ^]?[a-f]|\^[a-f])$", "", text)  # footnote
    text = re.sub(r"\b([xy])_?2(?=10)", r"\1 ", text)
    return re.sub(r"\(?\bk\s?=\s?[0-9.]+\)?", "", text).replace("_", " ")


def _take_unit(text: str) -> tuple[str, str]:
    """The longest unit in the text, and the text without it."""
    found = [(m, unit) for unit, spelling in _UNITS.items() for m in spelling.finditer(text, 1)]
    if not found:
        return "", text
    match, unit = max(found, key=lambda hit: (len(hit[0][0]), hit[0].start(), hit[1]))
    return unit, f"{text[: match.start()]} {text[match.end() :]}"


def _take_scale(text: str) -> tuple[int | None, str]:
    """The power of ten that a cell is multiplied by; None if that can be read both ways.

    "y × 10^4" and "y (× 10^-4)" both mean cell × 10^-4, since no solubility is 10^4 times a
    printed number. A factor of ten either way is plausible, though.
    """
    if not (match := _SCALE.search(text)):
        return 0, text
    power = len(match["zeros"] or "") or int(match["caret"] or match["e"] or match["flat"])
    rest = f"{text[: match.start()]} {text[match.end() :]}"
    if match["divided"]:
        return (power if power < 0 else None), rest
    return (None if power == -1 else -abs(power)), rest


@lru_cache(maxsize=4096)
def _read(header: str) -> tuple[str, str | None, int, bool, str]:
    text, _, spread = _simplified(header).partition("±")
    # "y ± SD (× 10^4)": the scale and unit follow the name of the spread.
    text += re.sub(r"^\s*[a-zσ ]+(?:\(y2?\))?", " ", spread)
    unit, text = _take_unit(text)
    power, text = _take_scale(text)
    name = re.sub(r"[\W_]", "", text)
    of_input = re.match(r"\s*u\s?\(\s*(?![xy]\s?2?\s*\))[a-zρ]", text) is not None
    if re.fullmatch(r"(mol/mol|μmol/mol|mol%)", unit) and re.fullmatch("solubility|sol|s", name):
        name = "y"
    elif re.fullmatch(r"(wt%|[mk]?g/k?g)", unit) and re.fullmatch("solubility|sol|s", name):
        name = "w"
    own_name = name[1:] if of_input else name
    named = [key for key, q in QUANTITIES.items() if re.fullmatch(q.names, own_name)]
    if not unit and "cosolvent" in named:
        named = ["cosolvent"]
    if not named:
        return "", "", 0, False, name
    fitting = [key for key in named if unit in (QUANTITIES[key].units or [""])]
    key = (fitting or named)[0]
    if not QUANTITIES[key].units and (unit or power != 0):
        return "", "", 0, False, name
    if power is None or (power and not QUANTITIES[key].scalable):
        return key, None, 0, of_input, "?"
    return key, unit if fitting else None, power, of_input, name if fitting or not unit else "?"


def read_header(header: str) -> Column:
    """The unit is None if missing or unusable; the name is then "?" if it is unusable."""
    if len(header) > MAX_HEADER_LENGTH:
        return Column(header)
    return Column(header, *_read(header))


def split_headers(line: str, count: int) -> list[str] | None:
    """Cuts a line with single spaces into `count` headers, if there is exactly one way to."""
    words = line.split()

    @lru_cache(maxsize=1024)
    def cuts(start: int, left: int) -> list[tuple[str, ...]]:
        if left == 0 or start == len(words):
            return [()] if left == 0 and start == len(words) else []
        found = []
        for end in range(start + 1, min(start + 8, len(words)) + 1):
            header = " ".join(words[start:end])
            whole = header[0] not in "×(/[·±" and header[-1] not in "×(/[·±"
            if whole and (column := read_header(header)).quantity and column.name != "?":
                found += [(header, *rest) for rest in cuts(end, left - 1)]
        return found[:2]

    ways = cuts(0, count) if len(words) < 100 else []
    return list(ways[0]) if len(ways) == 1 else None
