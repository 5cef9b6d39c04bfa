"""
Seeded random q-sums against direct summation in exact fractions. It exits with failure on a false result.

Usage: ``python tests/random_q_sums.py [first seed] [count]``. An answer that the package's own checks withhold counts as false.
"""

import random
import sys
import time
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from math import ceil, floor, prod

from sage_redct import LimitError, RedctError, UndefinedSumError, definite_sum
from sage_redct.runtime.budget import allowance
from sage_redct.runtime.calls import public_call

# isort: split
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

# The processor time for one call, after which it counts as refused.
SECONDS, LAST_INDEX = 0.6, 5
A, X = Fraction(5, 7), Fraction(-7, 11)
RANGES = [
    *[("0", "n")] * 10,
    *[("1", "n"), ("0", "n - 1"), ("0", "n + 2"), ("-n", "n"), ("0", "2*n"), ("n", "2*n"), ("-2", "n"), ("2", "n + 1")],
    *[("0", "floor(n/2)"), ("ceil(n/2)", "n"), ("0", "floor((n + 1)/3)")],
]


class PoleError(Exception):
    """A factor is infinite, so its reciprocal is 0."""


def q_pochhammer(n, a, q):
    if n >= 0:
        return prod((1 - a * q**j for j in range(int(n))), start=Fraction(1))
    if not (below := prod(1 - a * q**j for j in range(int(n), 0))):
        raise PoleError
    return 1 / below


def q_binomial(n, k, q):
    if k < 0 and n < 0:
        raise ZeroDivisionError
    return q_pochhammer(k, q**n, 1 / q) / q_pochhammer(k, q, q) if k >= 0 else Fraction(0)


def q_int(n, q):
    return (1 - q**n) / (1 - q)


def q_factorial(n, q):
    return q_pochhammer(n, q, q) / (1 - q) ** n


FUNCTIONS = {function.__name__: function for function in (q_pochhammer, q_binomial, q_int, q_factorial, floor, ceil)}


def compiled(text):
    code = compile(text.replace("^", "**"), "<term>", "eval")
    return lambda point: eval(code, FUNCTIONS, point)


def factor(draw):
    """A text, and its exponent."""
    c, d, base = draw.randint(-2, 2), draw.randint(0, 2), draw.choice(["q"] * 6 + ["q^2", "1/q"])
    length = draw.choice(["k", "k", "k", "n - k", "n + k", "2*k"]) + draw.choice(["", "", f" + {d}", " - 1"])
    start = draw.choice(["q", "q", "a", "-q", f"q^({c})", "q^(-n)", f"q^({c} - n)", f"q^(n + {d})", "a*q^n", "-1"])
    top = draw.choice(["n", "n", "n", f"n + ({c})", "2*n", "n + k", "n - k", "2*k", f"k + ({c})", "-n"])
    bottom = draw.choice(["k", "k", "k", f"k + ({c})", "2*k", "n - k", f"{d}"])
    return draw.choice(
        [
            *[(f"q_binomial({top}, {bottom}, {base})", 1)] * 4,
            *[(f"q_pochhammer({length}, {start}, {base})", draw.choice([1, 1, -1]))] * 3,
            (f"q_factorial({length}, {base})", draw.choice([1, -1, -1])),
            (f"q_int({length}, {base})", draw.choice([1, 1, -1])),
            (
                draw.choice([f"(1 - q^(k + ({c})))", "(1 + q^k)", f"(q^(n + {d}) - q^k)", "(1 - a*q^(2*k))"]),
                draw.choice([1, -1]),
            ),
            (draw.choice(["k", f"(n + {d})", "(q^k + q^n - 2)"]), 1),
        ]
    )


def problem(seed):
    """The factors, the bounds and the base, which is a number now and then."""
    draw = random.Random(seed)
    factors = [factor(draw) for _ in range(draw.choice([1, 1, 1, 2]))]
    exponent = draw.choice(
        ["0", "k", "-k", "2*k", "k^2", "k*(k - 1)/2", "k*(k + 1)/2", "-k*(k - 1)/2", "n*k", "k*(k - n)"]
    )
    factors += [(f"q^({exponent})", 1), (draw.choice(["1", "1", "(-1)^k", "(-1)^k", "x^k"]), 1)]
    return factors, draw.choice(RANGES), draw.choice([None] * 7 + [Fraction(2), Fraction(1, 3), Fraction(6)])


def direct(factors, bounds, point, n):
    """The sum, or ``None`` where a term has no value."""
    point, total = {**point, "n": Fraction(n)}, Fraction(0)
    lower, upper = (compiled(bound)(point) for bound in bounds)
    functions = [(compiled(text.replace("(-1)", "(-x/x)")), exponent) for text, exponent in factors]
    for k in range(int(lower), int(upper) + 1):
        term = Fraction(1)
        for function, exponent in functions:
            try:
                term *= Fraction(function({**point, "k": Fraction(k)})) ** exponent
            except PoleError:
                if exponent > 0:
                    return None
                term *= 0
            except ZeroDivisionError:
                return None
        total += term
    return total


def at(expression, point, n):
    values = {SR.var(name): QQ((x.numerator, x.denominator)) for name, x in {**point, "n": Fraction(n)}.items()}
    value = SR(expression).subs(values)
    value = QQ(value if value.is_numeric() else QQbar(value))  # a closed form may hold roots that cancel
    return Fraction(int(value.numerator()), int(value.denominator()))


def text_of(seed):
    factors, bounds, base = problem(seed)
    text = "*".join(f"({own})^({exponent})" for own, exponent in factors)
    return text if base is None else text.replace("q_", "#").replace("q", f"({base})").replace("#", "q_"), bounds


def outcome(seed):
    """``right``, ``undefined`` or ``refused``. A false result raises an ``AssertionError``."""
    factors, bounds, base = problem(seed)
    point, (text, _) = {"q": base or Fraction(2, 3), "a": A, "x": X}, text_of(seed)
    total, values = definite_sum(text, ("k", *bounds)), {}

    def value(n):
        return values[n] if n in values else values.setdefault(n, direct(factors, bounds, point, n))

    try:
        with public_call(), allowance(SECONDS):
            recurrence = total.recurrence("n")
        coefficients = recurrence.operator.coefficients()
        for n in range(recurrence.start, max(recurrence.start + 2, LAST_INDEX)):
            window = {c: value(n + i) for c, (i,) in enumerate(coefficients)}
            if None not in window.values():  # a quotient of two poles has a value for the package, as a limit
                left = sum(at(c, point, n) * own for c, own in zip(coefficients.values(), window.values()))
                assert left == at(recurrence.rhs, point, n), f"the recurrence fails at n = {n}"
        for n, own in recurrence.initial_values.items():
            assert value(int(n)) in (None, at(own, point, int(n))), f"the initial value at n = {n} is wrong"
        form = None
        if recurrence.order() + (not recurrence.rhs.is_trivial_zero()) <= 2:
            with suppress(LimitError), public_call(), allowance(SECONDS / 2):
                form = total.closed_form("n")
        for n in range(form.start or 0, (form.start or 0) + LAST_INDEX) if form is not None else ():
            if all(condition.subs(n=n) for condition in form.conditions):
                assert value(n) in (None, at(form.expression, point, n)), f"the closed form fails at n = {n}"
    except UndefinedSumError as error:
        assert any(value(n) is None for n in range(14)), f"said to be undefined: {error}"
        return "undefined"
    except RedctError as error:
        assert "please report" not in str(error), str(error)
        return f"refused ({type(error).__name__})"
    return "right"


def main(first=0, count=2000):
    counts, started = Counter(), time.process_time()
    for seed in range(first, first + count):
        try:
            kind = outcome(seed)
        except Exception as error:
            kind = "false"
            print(f"seed {seed}: {text_of(seed)}: {type(error).__name__}: {error}", flush=True)
        counts[kind] += 1
    print(f"{dict(counts)} in {time.process_time() - started:.0f} s")
    return bool(counts["false"])


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
