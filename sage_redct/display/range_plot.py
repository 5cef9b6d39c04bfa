"""The range of a sum in the plane of its variable and its index, with the poles of its certificate."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from sage.plot.contour_plot import implicit_plot
from sage.plot.line import line
from sage.plot.point import point
from sage.rings.integer_ring import ZZ
from sage.symbolic.ring import SR

from ..errors import InputError, UnsupportedError
from ..formulas.formula import Formula, brief, free_symbols, replaced
from ..formulas.names import variable_name
from ..formulas.sage_bridge import as_formula, to_sage
from ..ranges.sum_reader import depth, sums_in
from .typesetting import is_ordinary_name, name_latex

_MOST_POINTS = 20000
_POLE, _APPARENT, _UNDECIDED = "pole", "apparent pole", "possible pole"
_STYLES = {_POLE: ("#d55e00", "solid"), _APPARENT: ("#009e73", "dashed"), _UNDECIDED: ("#555555", "dotted")}


def range_plot(
    formula: Formula, name: str, last: int, values: Mapping[Any, Any], certify: Callable[[Formula, str], Any]
) -> Any:
    """``certify`` gives the certificate of a summand, for an index."""
    summand, index, *bounds = _only_sum(formula, name, values).args
    n, k, ends = SR.symbol(name), to_sage(index), [to_sage(bound) for bound in bounds]
    columns = _columns(ends, n, last)
    bottom = min((column[0] for column in columns if column), default=0) - 2
    top = max((column[-1] for column in columns if column), default=0) + 3
    dots = [(i, j) for i, column in enumerate(columns) for j in column]
    picture = point(dots, color="#0072b2", size=max(4, 300 // (last + 1)), legend_label="terms", zorder=3)
    certificate = certify(summand, index.args[0])
    labelled = set()
    for curve, kind in _poles(certificate, n, k, ends):
        colour, style = _STYLES[kind]
        label = {} if kind in labelled else {"legend_label": f"{kind} of the certificate"}
        labelled.add(kind)
        if _is_line(curve, n, k):
            corners = [(i, _root(curve, k).subs({n: i})) for i in (-1, last + 1)]
            picture += line(corners, color=colour, linestyle=style, thickness=1.5, **label)
        else:
            picture += implicit_plot(curve, (n, -0.5, last + 0.5), (k, bottom, top), color=colour, linestyle=style)
            picture += line([(0, bottom)] * 2, color=colour, linestyle=style, **label)  # for the legend
    picture.set_axes_range(-0.5, last + 0.5, bottom, top)
    picture.set_aspect_ratio("automatic")
    picture.axes_labels([_label(name), _label(index.args[0])])
    picture.set_legend_options(loc="upper left", back_color="white", framealpha=1)
    ticks = [list(range(0, last + 1, -(-last // 12))), _ticks(bottom, top)]
    picture._set_extra_kwds({"frame": True, "axes": False, "ticks": ticks})
    return picture


def _ticks(bottom: int, top: int) -> list[int]:
    step = -((bottom - top) // 15)
    return [j for j in range(bottom, top + 1) if j % step == 0]


def _label(name: str) -> str:
    return f"${name_latex(name)}$" if is_ordinary_name(name) else name.replace("$", r"\$")


def _only_sum(formula: Formula, name: str, values: Mapping[Any, Any]) -> Formula:
    """The one sum in a formula, with values for some symbols."""
    symbols = free_symbols(formula)
    given = {variable_name(key, "a key of values", symbols): as_formula(value) for key, value in values.items()}
    for key, value in given.items():
        if key == name or key not in symbols or free_symbols(value):
            raise InputError(f"values must give numbers for parameters of the sum, not {brief(value)} for {key}")
    nodes = list(dict.fromkeys(sums_in(replaced(formula, given))))
    if len(nodes) != 1 or depth(formula) != 1:
        raise UnsupportedError(f"a plot shows a single sum, and {brief(formula)} holds several; plot each by itself")
    if others := sorted(set().union(*map(free_symbols, nodes[0].args[2:])) - {name}):
        raise InputError(f"{others[0]} stands in a bound, so the plot needs its value, as in values={{{others[0]}: 3}}")
    return nodes[0]


def _columns(ends: list[Any], n: Any, last: int) -> list[range]:
    """The indices of the terms for each ``n``. An infinite range is cut off."""
    columns: list[range] = []
    for i in range(last + 1):
        lower, upper = (None if end.is_infinity() else end.subs({n: i}) for end in ends)
        if not all(end is None or end in ZZ for end in (lower, upper)):
            raise InputError(
                f"the bounds are {lower} and {upper} at {n} = {i}, and must be integers; use floor or ceil"
            )
        first = int(lower) if lower is not None else min(int(upper or 0), 0) - last - 2
        final = int(upper) if upper is not None else max(first, 0) + last + 2
        if sum(map(len, columns)) + final - first > _MOST_POINTS:
            raise InputError(f"the plot would have over {_MOST_POINTS} terms; choose a smaller last, or smaller bounds")
        columns.append(range(first, final + 1))
    return columns


def _is_line(curve: Any, n: Any, k: Any) -> bool:
    return all(curve.diff(x).is_numeric() for x in (n, k))


def _root(curve: Any, k: Any) -> Any:
    return (-curve.subs({k: 0}) / curve.coefficient(k)).expand()


def _poles(certificate: Any, n: Any, k: Any, ends: list[Any]) -> Iterator[tuple[Any, str]]:
    """Curves in the plane with their kind: the zeros of the denominator, and the poles of functions in the range."""
    curves = [
        factor
        for factor, _ in certificate.denominator().factor_list()
        if k in set(factor.variables()) <= {n, k} and factor.is_polynomial(k) and factor.is_polynomial(n)
    ]
    roots = []
    for curve in (curve.expand() for curve in curves):
        kind = _UNDECIDED
        if _is_line(curve, n, k):
            roots.append(_root(curve, k))
            with suppress(UnsupportedError):
                kind = _POLE if certificate.integer_poles(roots[-1], roots[-1]) else _APPARENT
        yield curve, kind
    with suppress(UnsupportedError, InputError):  # such as for a floor in a bound
        for pole in certificate.integer_poles(ends[0], ends[1] + 1):
            if not any((pole - root).expand().is_trivial_zero() for root in roots):
                yield k - pole, _POLE
