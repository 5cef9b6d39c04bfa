"""The graph of an answer, from its values."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import ceil, floor, nan
from typing import Any

from sage.plot.plot import plot
from sage.plot.point import point

from ..errors import InputError, LimitError, RedctError

_MOST_POINTS = 5000
_CURVE_OPTIONS = (
    "adaptive_recursion adaptive_tolerance detect_poles exclude fill fillalpha fillcolor plot_points thickness"
)


def answer_plot(
    value: Callable[[Any], Any], is_sequence: bool, arguments: Sequence[Any], options: dict[str, Any]
) -> Any:
    """``arguments`` give the range as Sage's ``plot`` takes it: two ends, perhaps in a tuple and after the variable."""
    given = arguments[0] if len(arguments) == 1 and isinstance(arguments[0], (tuple, list)) else arguments
    default = (options.pop("xmin", 0 if is_sequence else -1), options.pop("xmax", 12 if is_sequence else 1))
    try:
        first, last = map(float, given[-2:] if len(given) >= 2 else default)
    except (TypeError, ValueError):
        raise InputError("the range of a plot needs two numbers, as in plot(r, (n, 0, 10))") from None

    def height(x: Any) -> float:
        try:
            found = value(x)
            number = complex(nan if found is None else found)
        except LimitError:
            raise
        except (RedctError, TypeError):
            return nan
        return number.real if abs(number.imag) <= 1e-12 * abs(number.real) else nan

    if not is_sequence:
        return plot(height, (first, last), **options)
    if last - first > _MOST_POINTS:
        raise InputError(f"the plot would have over {_MOST_POINTS} points; choose a shorter range")
    style = {key: own for key, own in options.items() if key not in _CURVE_OPTIONS.split()}
    heights = ((n, height(n)) for n in range(ceil(first), floor(last) + 1))
    return point([(n, y) for n, y in heights if y == y], **{"size": 30, **style})
