"""The arguments that several calls on sums share."""

from __future__ import annotations

import operator
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import InputError
from ...formulas.formula import Formula
from ...formulas.names import variable_name
from ...formulas.sage_bridge import as_formula
from ...formulas.spelling import with_usual_signs


def integer_names(integers: Any, symbols: Collection[str]) -> tuple[str, ...] | None:
    """The option ``integers``. ``None`` leaves it to the package which symbols are meant as natural numbers."""
    if integers is None:
        return None
    if isinstance(integers, str):
        integers = with_usual_signs(integers).replace(",", " ").split() or [integers]
    listed = integers if isinstance(integers, (list, tuple, set, frozenset)) else [integers]
    names = tuple(dict.fromkeys(variable_name(item, "an entry of 'integers'", symbols) for item in listed))
    if foreign := [name for name in names if name not in symbols]:
        raise InputError(f"{foreign[0]} is named in 'integers', but is no free symbol here")
    return names


class Substitution(NamedTuple):
    """Exact ``values`` by name, and the least ``precision`` of those that were given as floats."""

    values: dict[str, Formula]
    precision: int | None


def substitution(given: Sequence[Any], named: Mapping[str, Any], symbols: Collection[str]) -> Substitution:
    """The arguments of Sage's ``subs``: dictionaries, equations, lists of them, and keywords."""
    values, precisions = {}, []
    for key, value in [*_pairs(given), *named.items()]:
        name = variable_name(key, "what is replaced", symbols)
        if name in values:
            raise InputError(f"{name} is given two values")
        if hasattr(value, "_holds_everywhere") and not value._holds_everywhere():
            raise InputError(f"the answer given for {name} does not hold everywhere; give its expression, or its sum")
        if isinstance(value, Expression) and value.is_numeric():
            value = value.pyobject()
        if isinstance(value, (float, complex)) or (hasattr(value, "prec") and hasattr(value, "imag")):
            precisions.append(53 if isinstance(value, (float, complex)) else int(value.prec()))
            value = _exact(value)
        values[name] = as_formula(value, symbols)
    return Substitution(values, min(precisions, default=None))


def _pairs(given: Sequence[Any]) -> list[tuple[Any, Any]]:
    pairs: list[tuple[Any, Any]] = []
    for item in given:
        if isinstance(item, Mapping):
            pairs += item.items()
        elif isinstance(item, (list, tuple)):
            pairs += _pairs(item)
        elif isinstance(item, Expression) and item.operator() is operator.eq:
            pairs.append((item.lhs(), item.rhs()))
        else:
            raise InputError(f"expected values as in subs(n=5), subs({{n: 5}}) or subs(n == 5), not {str(item)[:60]}")
    return pairs


def _exact(value: Any) -> Any:
    """The simplest rational, or Gaussian rational, that rounds to a float."""
    parts = (value.real, value.imag) if isinstance(value, (float, complex)) else (value.real(), value.imag())
    try:
        real, imaginary = map(QQ, parts)
    except (TypeError, ValueError):
        raise InputError(f"{value} is no number to put into a sum") from None
    return real + imaginary * SR(-1).sqrt()
