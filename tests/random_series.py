"""
Seeded random series against mpmath: ``python tests/random_series.py [seed] [count]``. Exits with failure on a false result.

Each series is asked for with a symbol, or with a number for it. Some also hold a generic or an integer parameter.
Its terms, and where it converges, are known from the way that it is drawn. A value is false if it differs from
mpmath's sum, or if it is claimed where the series diverges.
"""

from __future__ import annotations

import random
import sys
import time
from collections import Counter
from collections.abc import Callable
from fractions import Fraction as F
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import mpmath as mp
from sage.all import SR, polylog

from sage_redct import DivergentSeriesError, RedctError, summation
from sage_redct.checks.comparison import DisagreementError
from sage_redct.formulas.parser import parse
from sage_redct.formulas.sage_bridge import to_sage

DIGITS = 30


class Piece(NamedTuple):
    """A factor of the terms, which grows as ``k!^order*rate^k*k^exponent``, up to logarithms."""

    text: str
    value: Callable
    order: int = 0
    rate: F = F(1)
    exponent: F = F(0)
    has_logarithms: bool = False
    parameter: tuple[str, F] | None = None


def real(q):
    return mp.mpf(q.numerator) / q.denominator


def linear(draw, power):
    m, b = draw.choice([1, 1, 1, 2, 2, 3, 4]), draw.choice([1, 1, 2, 3, 5])
    if m > 1 and draw.random() < 0.2:
        b = -1
    return Piece(f"({m}*k + {b})^({power})", lambda k: mp.mpf(m * k + b) ** power, exponent=F(power))


def nonlinear(draw):
    degree, b, c = draw.choice([2, 2, 2, 3, 4]), draw.choice([0, 0, 1, 2]), draw.choice([1, 2, 4, F(1, 3), F(-1, 2)])
    b *= degree == 2
    return Piece(f"1/(k^{degree} + {b}*k + {c})", lambda k: 1 / (k**degree + b * k + real(F(c))), exponent=F(-degree))


def gamma_like(draw):
    a, b = (F(draw.choice([-3, -1, 1, 1, 2, 3, 5]), draw.choice([2, 2, 4, 7])) for _ in "ab")
    a, b = (value + F(1, 3) if value.denominator == 1 else value for value in (a, b))
    m, j = draw.choice([1, 1, 2, 2, 3]), draw.choice([0, 0, 1, 2])
    central = Piece("binomial(2*k, k)", lambda k: mp.binomial(2 * k, k), 0, F(4), F(-1, 2))
    options = [
        central,
        central,
        Piece("1/binomial(2*k, k)", lambda k: 1 / central.value(k), 0, F(1, 4), F(1, 2)),
        Piece(f"binomial(3*k + {j}, k)", lambda k: mp.binomial(3 * k + j, k), 0, F(27, 4), F(-1, 2)),
        Piece("binomial(4*k, 2*k)", lambda k: mp.binomial(4 * k, 2 * k), 0, F(16), F(-1, 2)),
        Piece("catalan_number(k)", lambda k: central.value(k) / (k + 1), 0, F(4), F(-3, 2)),
        Piece(f"(-1)^k*binomial({a}, k)", lambda k: mp.rf(-real(a), k) / mp.factorial(k), 0, F(1), -a - 1),
        Piece(f"binomial({a}, 2*k)", lambda k: mp.binomial(real(a), 2 * k), 0, F(1), -a - 1),
        Piece(f"1/factorial({m}*k + {j})", lambda k: mp.rgamma(m * k + j + 1), -m),
        Piece(f"1/factorial(k + {j})", lambda k: mp.rgamma(k + j + 1), -1),
        Piece(f"1/gamma(k + {a})", lambda k: mp.rgamma(k + real(a)), -1),
        Piece(f"gamma(k + {a})/gamma(k + {b})", lambda k: mp.gammaprod([k + real(a)], [k + real(b)]), 0, F(1), a - b),
    ]
    return draw.choice(options)


def harmonic(draw):
    m, j, s = draw.choice([1, 1, 1, 2]), draw.choice([0, 0, 1]), draw.choice([1, 1, 2, 3])
    if s == 1:
        return Piece(f"harmonic_number({m}*k + {j})", lambda k: mp.harmonic(m * k + j), has_logarithms=True)
    return Piece(f"harmonic_number({m}*k + {j}, {s})", lambda k: mp.zeta(s) - mp.zeta(s, m * k + j + 1))


def bounded(draw):
    """A factor that is only tried well inside the disc, where ``rate`` may be too large."""
    j, y, a = draw.choice([0, 0, 1, 2]), F(draw.choice([-3, -1, 1, 2]), 4), F(draw.choice([1, 2, 4]), 3)
    u, b = real(y), real(a)
    options = [
        Piece(f"sin({y}*k + {j})", lambda k: mp.sin(u * k + j)),
        Piece(f"cos({y}*pi*k)", lambda k: mp.cospi(u * k)),
        Piece(f"fibonacci(k + {j})", lambda k: mp.fib(k + j), rate=F(2)),
        Piece(f"chebyshev_T(k + {j}, {y})", lambda k: mp.cos((k + j) * mp.acos(u))),
        Piece(f"legendre_P(k + {j}, {y})", lambda k: mp.legendre(k + j, u, zeroprec=300)),
        Piece(f"gegenbauer(k, {a}, {y})", lambda k: mp.gegenbauer(k, b, u, zeroprec=300)),
        Piece(f"jacobi_P(k, {a}, 1/2, {y})", lambda k: mp.jacobi(k, b, 0.5, u, zeroprec=300)),
        Piece(f"gen_laguerre(k + {j}, {a}, {y})", lambda k: mp.laguerre(k + j, b, u, zeroprec=300), rate=F(3, 2)),
        Piece(f"hermite(k + {j}, {y})/factorial(k)", lambda k: mp.hermite(k + j, u) / mp.factorial(k)),
        Piece(f"bessel_J(k + {j}, {y})/factorial(k)", lambda k: mp.besselj(k + j, u) / mp.factorial(k)),
        Piece("sum((-1)^i/(i + 1), i, 0, k)", lambda k: mp.fsum(mp.mpf(-1) ** i / (i + 1) for i in range(k + 1))),
    ]
    return draw.choice(options)


def with_parameter(draw):
    """A factor with a symbol, whose value is often an integer at which gammas have poles. It is not tried on the edge."""
    name = draw.choice("aam")
    value = F(draw.randint(-4, 3)) + (draw.choice([0, 0, F(1, 2), F(2, 7)]) if name == "a" else 0)
    a, j = real(value), draw.choice([0, 1, 2])

    def binomial(top, count):
        return mp.fprod((top - i) / mp.mpf(i + 1) for i in range(count))

    def rising(first, count):
        return mp.fprod(first + i for i in range(count))

    options = [
        Piece("(k + {})", lambda k: k + a),
        Piece(f"(2*k + {j} - {{}})", lambda k: 2 * k + j - a),
        Piece("1/(k + {})", lambda k: 1 / (k + a)),
        Piece("1/(k^2 + {})", lambda k: 1 / (k * k + a)),
        Piece(f"binomial({{}}, k + {j})", lambda k: binomial(a, k + j)),
        Piece("binomial({}, 2*k)", lambda k: binomial(a, 2 * k)),
        Piece("binomial(k + {}, k)", lambda k: binomial(k + a, k)),
        Piece("1/binomial(k + {}, k)", lambda k: 1 / binomial(k + a, k)),
        Piece("binomial(2*k + {}, k)", lambda k: binomial(2 * k + a, k), rate=F(4)),
        Piece("binomial({} - k, k)", lambda k: binomial(a - k, k), rate=F(4)),
        Piece("binomial(k + {}, 2*k)", lambda k: binomial(k + a, 2 * k), rate=F(1, 4)),
        Piece(f"rising_factorial({{}}, k + {j})/factorial(k)", lambda k: rising(a, k + j) / mp.factorial(k)),
        Piece("1/rising_factorial({}, k)", lambda k: 1 / rising(a, k), -1),
        Piece("1/gamma(k + {})", lambda k: mp.rgamma(k + a), -1),
        Piece("1/gamma(2*k + {})", lambda k: mp.rgamma(2 * k + a), -2),
        Piece("1/(gamma({} - k)*factorial(k))", lambda k: mp.rgamma(a - k) / mp.factorial(k)),
    ]
    piece = draw.choice(options)
    return piece._replace(text=piece.text.format(name), parameter=(name, value))


def drawn(draw):
    """The factors of a series, and whether its growth is known exactly."""
    kind = draw.choice(["rational"] * 3 + ["gamma"] * 4 + ["harmonic"] * 2 + ["bounded"] * 2 + ["parameter"] * 3)
    if kind == "parameter":
        others = [gamma_like(draw), linear(draw, draw.choice([1, -1]))]
        return [with_parameter(draw), *draw.sample(others, draw.choice([0, 1, 1]))], False
    counts = {"rational": [1, 2, 3], "gamma": [0, 0, 1, 2], "harmonic": [0, 1, 2], "bounded": [0, 0, 1]}[kind]
    pieces = [linear(draw, draw.choice([1, -1, -1, -1, -2, -3])) for _ in range(draw.choice(counts))]
    if kind == "rational" and draw.random() < 0.3:
        pieces.append(nonlinear(draw))
    if kind != "rational":
        factor = {"gamma": gamma_like, "harmonic": harmonic, "bounded": bounded}[kind]
        pieces += [factor(draw) for _ in range(1 if kind == "bounded" else draw.choice([1, 1, 2]))]
    return pieces, kind != "bounded"


class Point(NamedTuple):
    text: str
    value: complex
    converges: bool
    on_edge: bool = False


def points(draw, pieces, is_sharp):
    rate, exponent = F(1), sum(piece.exponent for piece in pieces)
    for piece in pieces:
        rate *= piece.rate

    def point(re, im, converges, on_edge=False):
        re, im = F(re) / rate, F(im) / rate
        return Point(f"{re} + ({im})*I", mp.mpc(real(re), real(im)), converges, on_edge)

    inside = [(F(1, 2), 0), (F(-1, 2), 0), (F(1, 4), 0), (F(-1, 3), 0), (F(-2, 5), F(1, 3)), (0, F(-1, 2))]
    found = [point(*own, True) for own in draw.sample(inside, 2)]
    if sum(piece.order for piece in pieces) < 0:
        return [*found, point(draw.choice([-3, -1, 1, 2]), draw.choice([0, 0, 1]), True)]
    if is_sharp:
        found.append(point(*draw.choice([(F(11, 10), 0), (-2, 0), (F(4, 5), F(4, 5))]), False))
        found.append(point(1, 0, exponent < -1, True))
        found.append(point(*draw.choice([(-1, 0), (-1, 0), (0, 1)]), exponent < 0, True))
    return found


def reference(pieces, lower, point):
    """mpmath's sum, and the digits to which it can be trusted."""

    def term(k):
        return mp.fprod(piece.value(k) for piece in pieces) * point.value**k

    if not point.on_edge:
        return mp.fsum(term(k) for k in range(lower, lower + 110)), 15
    if point.value.real <= 0:  # Euler's transformation, by repeated means of the partial sums
        sums, unit = [mp.mpf(0)], point.value / abs(point.value)
        for k in range(lower, lower + 70):
            sums.append(sums[-1] + term(k))
        sums = sums[40:]
        while len(sums) > 1:
            sums = [(b - unit * a) / (1 - unit) for a, b in pairwise(sums)]
        return sums[0], 12
    # The partial sums have an expansion in powers and logarithms, which is fitted.
    logarithms, exponent = sum(piece.has_logarithms for piece in pieces), sum(piece.exponent for piece in pieces)
    basis = [(real(exponent) + 1 - j, p) for j in range(18 // (logarithms + 1)) for p in range(logarithms + 1)]
    with mp.workdps(60):
        total, rows, right = mp.mpf(0), [], []
        rate = real(1 / F(point.text.split(" + ")[0]))
        for k in range(lower, 60 + 6 * len(basis) + 1):
            total += mp.fprod(piece.value(k) for piece in pieces) / rate**k
            if k >= 60 and k % 6 == 0:
                rows.append([1, *(mp.mpf(k / mp.mpf(60)) ** e * mp.log(k) ** p for e, p in basis)])
                right.append(total)
        return mp.lu_solve(mp.matrix(rows), mp.matrix(right))[0], 5


def judged(text, lower, x, point, expected, parameters):
    """``right``, ``missed``, or what is false. ``x`` is the symbol's name or a number."""
    try:
        answer = ask(f"{text}*({x})^k", lower, [name for name in parameters if name == "m"])
    except DisagreementError as error:
        return f"false: {error}"
    except DivergentSeriesError:
        return "false: said to diverge" if point.converges else "right"
    except RedctError:
        return "missed"
    at = {to_sage(parse("x")): to_sage(parse(point.text))}
    at |= {SR.var(name): SR(str(value)) for name, value in parameters.items()}
    if "sum(" in str(answer.expression) or not is_in_range(answer, at):
        return "missed"
    if not all(holds(condition, at) for condition in answer.conditions):
        return "right" if not point.converges else "missed"
    if not point.converges:
        return f"false: {answer.expression} is claimed where the series diverges"
    try:
        found = digits_of(answer.expression.subs(at), 60 if point.on_edge else 120)
    except (ArithmeticError, AttributeError, RuntimeError, TypeError, ValueError, mp.libmp.NoConvergence) as error:
        # A formula may divide by zero at isolated values of a symbol.
        is_isolated = parameters or (x == "x" and point.on_edge)
        if is_isolated:
            return "missed"
        if x != "x" or "division by zero" not in str(error):
            return f"false: Sage cannot evaluate {answer.expression}: {error}"
        found = digits_of(SR(answer.subs(at)), 120)  # inside the region, the answer's own subs owes the value
    try:
        value, digits = expected()
    except ZeroDivisionError:  # a term has no value at this parameter
        return "missed"
    if parameters and not mp.isfinite(found):
        return "missed"
    if abs(found - value) <= mp.mpf(10) ** -digits * (1 + abs(value)):
        return "right"
    return f"false: {answer.expression} is {mp.nstr(found, 15)}, not {mp.nstr(value, 15)}"


def holds(condition, at):
    try:
        return bool(condition.subs(at))
    except (ArithmeticError, RuntimeError, ValueError):
        return False


def is_in_range(answer, at):
    """Whether the symbols that an answer takes for integers are such, and its variable has reached the start."""
    if not all(name.subs(at).is_integer() for name in answer.integers):
        return False
    if answer.variable is None or answer.start is None:
        return True
    return answer.variable.subs(at).is_integer() and bool(answer.variable.subs(at) >= answer.start)


def digits_of(expression, bits):
    w, s = SR.wild(0), SR.wild(1)
    for call in expression.find(polylog(s, w)):  # Sage has no digits for these at an irrational number
        order, z = call.operands()
        expression = expression.subs({call: polylog(order, z.n(bits))})
    found = expression.n(bits)
    return mp.mpc(str(found.real()), str(found.imag()))


def ask(summand, lower, integers):
    return summation(summand, "k", lower, "oo", integers=integers or None, timeout=10)


def run(count, seed):
    """The outcomes by kind, and the false ones in full."""
    outcomes, faults = Counter(), []
    with mp.workdps(DIGITS):
        for case in range(count):
            draw = random.Random(f"{seed} {case}")
            pieces, is_sharp = drawn(draw)
            text, lower = "*".join(piece.text for piece in pieces), draw.choice([0, 0, 1, 2])
            point = draw.choice(points(draw, pieces, is_sharp))
            x = draw.choice(["x", point.text])
            parameters = dict(piece.parameter for piece in pieces if piece.parameter)
            outcome = judged(text, lower, x, point, partial(reference, pieces, lower, point), parameters)
            if outcome.startswith("false"):
                faults.append(
                    f"case {case}: sum({text}*({x})^k, k, {lower}, oo) at {point.text} {parameters}: {outcome}"
                )
            outcomes[outcome.partition(":")[0]] += 1
    return outcomes, faults


def main():
    seed, count = (int(given) for given in [*sys.argv[1:], *["0", "3000"][len(sys.argv) - 1 :]])
    started = time.process_time()
    outcomes, faults = run(count, seed)
    print(*faults, sep="\n")
    print(f"{count} series: {dict(outcomes)}; {time.process_time() - started:.0f} s")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main())
