"""
How many finite sums, series and integrals get a right value from this package, from Sage and from SymPy.

Each problem has a known value at one point. SymPy is told the sign of each symbol there and whether it is an integer.
Where Sage finds no value, it is asked again with that and a small interval. A value in hypergeometric functions counts.
"""

from __future__ import annotations

import argparse
import json
import re
import sys
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import sympy
from isolation import measured
from programs import sage_names
from report import table
from sage.all import QQ, SR, assume, integrate, sage_eval
from sage.calculus.calculus import symbolic_sum

import sage_redct

DATA = Path(__file__).resolve().parents[1] / "tests" / "data"
INDEX = 12
SYMPY_NAMES = {
    "airy_ai": sympy.airyai,
    "bessel_J": sympy.besselj,
    "bessel_K": sympy.besselk,
    "catalan_number": sympy.catalan,
    "chebyshev_T": sympy.chebyshevt,
    "gen_laguerre": sympy.assoc_laguerre,
    "harmonic_number": sympy.harmonic,
    "legendre_P": sympy.legendre,
    "rising_factorial": sympy.rf,
    "sum": lambda term, *span: sympy.Sum(term, span),
}


class Problem(NamedTuple):
    name: str
    is_integral: bool
    # The summand or integrand, its variable and its bounds.
    texts: tuple[str, str, str, str]
    point: dict[str, str]
    number: str


def problems() -> dict[str, list[Problem]]:
    def load(name: str) -> list[dict[str, Any]]:
        return list(json.loads((DATA / f"{name}.json").read_text()))

    def listed(name: str, term: str, variable: str) -> list[Problem]:
        keys = term, variable, "lower", "upper"
        return [
            Problem(c["name"], term == "integrand", tuple(map(c.get, keys)), c["point"], c["number"])
            for c in load(name)
        ]

    finite = [
        Problem(
            c["name"],
            False,
            (c["summand"], *c["ranges"][0]),
            c["point"] | {"n": str(INDEX)},
            c["values"][INDEX - c["first"]],
        )
        for c in load("bounded_sums")
        if c["closed_form"] and len(c["ranges"]) == 1
    ]
    return {
        "Finite sums": finite,
        "Series": listed("series_values", "summand", "index"),
        "Integrals": listed("integrals", "integrand", "variable"),
    }


def _in_sage(problem: Problem) -> tuple[list[Any], dict[Any, Any]]:
    names = sage_names() | {name: SR.var(name) for name in re.findall(r"\b[a-z]\b", " ".join(problem.texts))}
    names |= {
        "sum": lambda term, *span: SR(term).sum(*span, hold=True),
        "catalan_number": lambda m: names["binomial"](2 * m, m) / (m + 1),
        "fibonacci": sage_redct.fibonacci,
    }
    point = {SR.var(name): QQ(value) for name, value in problem.point.items()}
    return [SR(sage_eval(text, locals=names)) for text in problem.texts], point


def _sage_value(expression: Any, point: dict[Any, Any]) -> complex | None:
    return None if re.search(r"\b(sum|integrate|limit)\(", str(expression)) else complex(expression.subs(point).n(100))


def by_redct(problem: Problem) -> complex | None:
    arguments, point = _in_sage(problem)
    answer = (sage_redct.integration if problem.is_integral else sage_redct.summation)(*arguments)
    return _sage_value(answer.expression, point) if all(c.subs(point) for c in answer.conditions) else None


def by_sage(problem: Problem) -> complex | None:
    arguments, point = _in_sage(problem)
    call = integrate if problem.is_integral else symbolic_sum
    with suppress(ValueError):  # Maxima asks a question
        if (value := _sage_value(SR(call(*arguments)), point)) is not None:
            return value
    for symbol, value in point.items():
        if value.is_integer():
            assume(symbol, "integer")
            assume(symbol > 0)
        else:
            assume(symbol, "noninteger")
            assume(symbol > value - QQ("1/100"), symbol < value + QQ("1/100"))
    return _sage_value(SR(call(*arguments)), point)


def by_sympy(problem: Problem) -> complex | None:
    values = {name: sympy.Rational(value) for name, value in problem.point.items()}
    symbols = {name: sympy.Symbol(name, positive=v > 0, integer=v.is_integer or None) for name, v in values.items()}
    names = SYMPY_NAMES | {"k": sympy.Symbol("k", integer=True)} | symbols
    term, *span = (sympy.sympify(text, locals=names) for text in problem.texts)
    found = (sympy.integrate if problem.is_integral else sympy.summation)(term, tuple(span))
    value = found.subs({symbols[name]: v for name, v in values.items()})
    return None if value.has(sympy.Sum, sympy.Integral) else complex(value.evalf(30))


SYSTEMS = {"sage_redct": by_redct, "Sage": by_sage, "SymPy": by_sympy}


def _judged(system: Callable[[Problem], complex | None], problem: Problem) -> list[str]:
    value, right = system(problem), float(sympy.Rational(problem.number))
    return ["none" if value is None else "right" if abs(value - right) <= 1e-9 * abs(right) + 1e-20 else "wrong"]


def verdict(system: Callable[[Problem], complex | None], problem: Problem, cap: float) -> str:
    """A refusal, an error and a run that meets the cap give no value."""
    record = measured(lambda: partial(_judged, system, problem), cap)
    return str(record["answer"][0]) if record["status"] == "ok" else "none"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cap", type=float, default=10, help="seconds of CPU time for one call (10)")
    cap, rows, has_failed = parser.parse_args().cap, [["Right values", "Of", *SYSTEMS]], False
    symbolic_sum(SR.var("k"), SR.var("k"), 0, SR.var("n"))  # Maxima starts once, outside the cap
    for title, listed in problems().items():
        rows.append([title, str(len(listed))])
        for name, system in SYSTEMS.items():
            verdicts = {problem.name: verdict(system, problem, cap) for problem in listed}
            counts = Counter(verdicts.values())
            rows[-1].append(f"{counts['right']}" + f" ({counts['wrong']} wrong)" * bool(counts["wrong"]))
            has_failed |= system is by_redct and bool(counts["wrong"])
            print(f"{title}, {name}: wrong on", [own for own, v in verdicts.items() if v == "wrong"], file=sys.stderr)
    print(table(rows))
    return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
