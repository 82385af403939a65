"""A data block as filed: its components, phases and numbers, whatever role each was given."""

import math
from dataclasses import dataclass
from typing import Any

Element = Any  # lxml ships no types


class UnusableBlockError(Exception):
    """Why a block gives no solubility of a solid in CO2."""


@dataclass(frozen=True)
class Value:
    text: str
    number: float
    digits: int | None = None
    standard_uncertainty: float | None = None
    expanded_uncertainty: float | None = None

    @property
    def resolution(self) -> float | None:
        if not (self.digits and self.number):
            return None
        return 10.0 ** (math.floor(math.log10(abs(self.number))) - self.digits + 1)


@dataclass
class Quantity:
    """A property, variable or constraint, with its value in each row (None where it has none)."""

    name: str
    is_property: bool
    component: str
    phase: str
    coverage_factor: float | None
    values: list[Value | None]


@dataclass
class Block:
    components: list[str]
    phases: list[tuple[str, str]]  # the phase, and its component if it is pure
    quantities: list[Quantity]
    method: str


def text_of(element: Element, path: str) -> str:
    """The text at a path, in any namespace, with its white space tidied."""
    return " ".join((element.findtext(_any_namespace(path)) or "").split())


def children(element: Element, path: str) -> list[Element]:
    return list(element.iterfind(_any_namespace(path)))


def compound_key(element: Element) -> str:
    """ThermoML lets a file refer to a compound in three ways."""
    paths = ("RegNum/nOrgNum", "RegNum/nCASRNum", "nCompIndex")
    return next((f"{path} {text}" for path in paths if (text := text_of(element, path))), "")


def _any_namespace(path: str) -> str:
    return "/".join(step if step in ("", ".", "*") else f"{{*}}{step}" for step in path.split("/"))


def _number(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"{text[:40]!r} is not a number")
    return number


def _leaves(element: Element) -> dict[str, str]:
    """The text of every element below, by tag. Of several assessments, the first counts."""
    leaves: dict[str, str] = {}
    for leaf in element.iter("{*}*"):
        leaves.setdefault(leaf.tag.rpartition("}")[2], (leaf.text or "").strip())
    return leaves


def _first(leaves: dict[str, str], *tags: str) -> str:
    return next((leaves[tag] for tag in tags if leaves.get(tag)), "")


def _value(leaves: dict[str, str]) -> Value | None:
    if not (text := _first(leaves, "nPropValue", "nVarValue", "nConstraintValue")):
        return None
    digits = _first(leaves, "nPropDigits", "nVarDigits", "nConstrDigits")
    standard = _first(leaves, "nCombStdUncertValue", "nStdUncertValue")
    expanded = _first(leaves, "nCombExpandUncertValue", "nExpandUncertValue")
    return Value(
        text,
        _number(text),
        int(digits) if digits.isdecimal() and len(digits) < 3 else None,
        abs(_number(standard)) if standard else None,
        abs(_number(expanded)) if expanded else None,
    )


def _coverage_factor(leaves: dict[str, str]) -> float | None:
    if stated := _first(leaves, "nCombCoverageFactor", "nCoverageFactor"):
        return abs(_number(stated)) or None
    level = _first(leaves, "nCombUncertLevOfConfid", "nUncertLevOfConfid")
    return 2.0 if level and round(_number(level)) == 95 else None


def _quantity(element: Element, role: str, values: list[Value | None]) -> Quantity:
    leaves = _leaves(element)
    is_property = role == "Property"
    identifiers = children(element, "Property-MethodID" if is_property else f"{role}ID")
    name = leaves.get("ePropName", "") if is_property else text_of(element, f".//{role}Type/*")
    if not leaves.get("ePresentation", "Direct").startswith("Direct"):
        name = f"{leaves['ePresentation']} of {name}"
    return Quantity(
        name,
        is_property,
        compound_key(identifiers[0]) if identifiers else "",
        _first(leaves, "ePropPhase", "eVarPhase", "eConstraintPhase"),
        _coverage_factor(leaves),
        values,
    )


def components_of(element: Element) -> list[str]:
    return [compound_key(component) for component in children(element, "Component")]


def read_block(element: Element) -> Block:
    """Raises ValueError, naming the point, for a number that cannot be read."""
    rows = []
    for number, row in enumerate(children(element, "NumValues"), 1):
        cells = {}
        for cell in row.iterchildren("{*}*"):
            leaves = _leaves(cell)
            tag = "nPropNumber" if "nPropNumber" in leaves else "nVarNumber"
            try:
                cells[tag, leaves.get(tag)] = _value(leaves)
            except ValueError as error:
                raise ValueError(f"point {number}: {error}") from error
        rows.append(cells)
    quantities = []
    for role, tag in (("Property", "nPropNumber"), ("Variable", "nVarNumber")):
        for declared in children(element, role):
            key = tag, text_of(declared, tag)
            quantities.append(_quantity(declared, role, [row.get(key) for row in rows]))
    for declared in children(element, "Constraint"):
        values = [_value(_leaves(declared))] * len(rows)
        quantities.append(_quantity(declared, "Constraint", values))
    method = text_of(element, "Property//eMethodName") or text_of(element, "Property//sMethodName")
    return Block(
        components_of(element),
        [(text_of(phase, "ePhase"), compound_key(phase)) for phase in children(element, "PhaseID")],
        quantities,
        method.partition(":UFactor")[0],  # The compilers append a weight of their own.
    )
