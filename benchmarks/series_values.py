"""
The values of series by ``summation``, beside Sage's ``sum``, which neither proves them nor says where they hold.

Both run in this process, and times are CPU times, the least of a few runs. Sage is told what it would ask about.
"""

from __future__ import annotations

import statistics
import time
from collections.abc import Callable
from typing import Any

from sage.all import SR, assuming, oo
from sage.calculus.calculus import symbolic_sum

from sage_redct import summation
from sage_redct.formulas.parser import parse
from sage_redct.formulas.sage_bridge import to_sage

RUNS = 3
# The term, and the first index.
SERIES = [
    ("1/k^8", 1),
    ("1/(k*(k + 3))", 1),
    ("1/((2*k + 1)*(2*k + 2))", 0),
    ("1/(k^2*(k + 1)^2)", 1),
    ("1/((4*k + 1)*(4*k + 3))", 0),
    ("1/(k^2 + 4)", 1),
    ("(-1)^k/(k + 1)^2", 0),
    ("(-1)^k/(3*k + 2)", 0),
    ("k^2/3^k", 1),
    ("1/(k*3^k)", 1),
    ("(2/5)^k", 2),
    ("k*x^k", 0),
    ("x^k/k", 1),
    ("x^(2*k + 1)/(2*k + 1)", 0),
    ("k^3/factorial(k)", 0),
    ("x^k/factorial(k + 2)", 0),
    ("x^(2*k + 1)/factorial(2*k + 1)", 0),
    ("(-1)^k/factorial(2*k)", 0),
    ("x^k/factorial(k)^2", 0),
    ("binomial(2*k, k)/8^k", 0),
    ("binomial(2*k, k)*x^k/(k + 1)", 0),
    ("1/(k*binomial(2*k, k))", 1),
    ("harmonic_number(k)/3^k", 1),
    ("harmonic_number(k)/k^5", 1),
    ("sin(k)/2^k", 1),
]


def least_time(call: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    times = []
    for run in range(RUNS):  # an index of its own for each run, so that nothing is remembered
        term, k, *bounds = arguments
        index = SR.var(f"{k}{run}")
        term = term.subs({k: index})
        started = time.process_time()
        result = call(term, index, *bounds)
        times.append(time.process_time() - started)
    return min(times), result


def main() -> None:
    k, x, ratios = SR.var("k"), SR.var("x"), []
    summation(1 / k**2, k, 1, oo), symbolic_sum(1 / k**2, k, 1, oo)
    for text, lower in SERIES:
        term = to_sage(parse(text))
        ours, answer = least_time(summation, term, k, lower, oo)
        try:
            with assuming(x > 0, x < SR(1) / 4):
                theirs, value = least_time(symbolic_sum, term, k, lower, oo)
        except (ValueError, RuntimeError):
            theirs, value = 0, "sum("
        if "sum(" in f"{value} {answer.expression}":
            print(f"{text:36} {1000 * ours:6.1f} ms  no value from {'Sage' if 'sum(' in str(value) else 'summation'}")
        else:
            ratios.append(theirs / ours)
            print(f"{text:36} {1000 * ours:6.1f} ms  against {1000 * theirs:6.1f} ms")
    print(f"on the {len(ratios)} that both answer, Sage's time over ours: {statistics.geometric_mean(ratios):.1f}")


if __name__ == "__main__":
    main()
