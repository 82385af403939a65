"""The parameters' units, by dimensional analysis of the formula."""

import ast
from collections import Counter

from .expressions import names

_UNITS = {"T": "K", "P": "bar", "rho": "(kg/m³)"}


def parameter_units(left: ast.expr, right: ast.expr) -> dict[str, str]:
    """Name -> unit, empty for a pure number. Logarithms count as pure numbers."""
    units: dict[str, str] = {}

    def assign(node: ast.expr, unit: Counter[str]) -> None:
        match node:
            case ast.Name(id=name) if is_parameter(name):
                units[name] = " ".join(
                    symbol if power == 1 else f"{symbol}^{power}"
                    for symbol, power in sorted(unit.items(), key=lambda item: -item[1])
                    if power
                )
            case ast.BinOp(left=first, op=ast.Add() | ast.Sub(), right=second):
                assign(first, unit)
                assign(second, unit)
            case ast.BinOp(left=first, op=ast.Mult(), right=second):
                assign(first, _combine(unit, _unit(second), -1))
                assign(second, _combine(unit, _unit(first), -1))
            case ast.BinOp(left=first, op=ast.Div(), right=second):
                assign(first, _combine(unit, _unit(second), 1))
                assign(second, Counter())

    assign(right, _unit(left))
    return dict(sorted(units.items(), key=lambda item: int(item[0][1:])))


def is_parameter(name: str) -> bool:
    return name[0] == "a" and name[1:].isdigit()


def _unit(node: ast.expr) -> Counter[str]:
    match node:
        case ast.Name(id=name) if name in _UNITS:
            return Counter({_UNITS[name]: 1})
        case ast.BinOp(left=left, op=ast.Pow(), right=ast.Constant(value=int(power))):
            return _combine(Counter(), _unit(left), power)
        case ast.BinOp(left=left, op=ast.Mult() | ast.Div() as op, right=right):
            return _combine(_unit(left), _unit(right), 1 if isinstance(op, ast.Mult) else -1)
        case ast.BinOp(left=left) if not any(map(is_parameter, names(node))):
            return _unit(left)
    return Counter()


def _combine(first: Counter[str], second: Counter[str], power: int) -> Counter[str]:
    return Counter({symbol: first[symbol] + power * second[symbol] for symbol in _UNITS.values()})
