"""Random finite sums in one integer, nested ones too: their recurrences against direct summation in Python's fractions."""

import random
from fractions import Fraction
from functools import cache
from math import factorial, floor, prod

from sage_redct import LimitError, NoTelescoperError, UndefinedSumError, UnsupportedError, definite_sum
from sage_redct.checks.comparison import DisagreementError

# isort: split
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

POINT = {"a": Fraction(3, 7), "x": Fraction(5, 11)}


class OutsideDomain(Exception):
    """A factor has no value, which a factor 0 makes up for."""


def binomial(top, bottom):
    return prod((Fraction(top - i) for i in range(bottom)), start=Fraction(1)) / factorial(bottom) if bottom >= 0 else 0


def harmonic(n, s):
    if n < 0:
        raise OutsideDomain
    return sum(Fraction(1, j**s) for j in range(1, n + 1))


@cache
def fibonacci(n):
    return n if n in (0, 1) else fibonacci(n - 1) + fibonacci(n - 2) if n > 1 else fibonacci(n + 2) - fibonacci(n + 1)


@cache
def legendre(n):
    if n < 2:
        return legendre(-n - 1) if n < 0 else POINT["x"] ** n
    return ((2 * n - 1) * POINT["x"] * legendre(n - 1) - (n - 1) * legendre(n - 2)) / n


def catalan(n):
    return binomial(2 * n, n) / (n + 1) if n >= 0 else Fraction(-1, 2) * (n == -1)


def positive_factorial(n):
    if n < 0:
        raise ZeroDivisionError
    return factorial(n)


def linear(draw, names, spread=3):
    """The text of an integer-linear form that is not constant, and the function that evaluates it."""
    slopes = {}
    while not any(slopes.values()):
        slopes = {name: draw.choice([0, 0, 1, 1, 1, -1, 2] if name != "n" else [0, 0, 1, 1, 1, 2]) for name in names}
    constant = draw.choice([0, 0, draw.randint(-spread, spread)])
    text = " + ".join([*(f"{slope}*{name}" for name, slope in slopes.items() if slope), str(constant)])
    return f"({text})", lambda at: constant + sum(slope * at[name] for name, slope in slopes.items())


def factor(draw, names):
    (s, f), (t, g), c = linear(draw, names), linear(draw, names), draw.randint(-3, 6)
    base = draw.choice([-1, -1, 2, -2, Fraction(1, 2), 3])
    kinds = [
        (8, f"binomial({s}, {t})", lambda at: binomial(f(at), g(at))),
        (1, f"binomial({c}, {t})", lambda at: binomial(c, g(at))),
        (1, f"binomial(a, {t})", lambda at: binomial(POINT["a"], g(at))),
        (1, f"binomial({c} - 1/2 - {s}, {t})", lambda at: binomial(c - Fraction(1, 2) - f(at), g(at))),
        (0.5, f"binomial({c} + 1/3, {t})", lambda at: binomial(c + Fraction(1, 3), g(at))),
        (1, f"1/binomial({s}, {t})", lambda at: 1 / Fraction(binomial(f(at), g(at)))),
        (1, f"factorial({s})", lambda at: positive_factorial(f(at))),
        (1, f"1/gamma({s})", lambda at: Fraction(1, factorial(f(at) - 1)) if f(at) > 0 else 0),
        (3, f"({base})^{s}", lambda at: Fraction(base) ** f(at)),
        (1, f"x^{s}", lambda at: POINT["x"] ** f(at)),
        (3, f"({s} + {c})", lambda at: f(at) + c),
        (3, f"1/({s} + {c})", lambda at: Fraction(1, f(at) + c)),
        (1, f"1/(2*{s} + {2 * c + 1})", lambda at: Fraction(1, 2 * f(at) + 2 * c + 1)),
        (0.5, f"1/({s}^2 + 1)", lambda at: Fraction(1, f(at) ** 2 + 1)),
        (0.5, f"floor({s}/2)", lambda at: f(at) // 2),
        (1.5, f"harmonic_number({s}, {1 + c % 2})", lambda at: harmonic(f(at), 1 + c % 2)),
        (1, f"fibonacci({s})", lambda at: fibonacci(f(at))),
        (0.5, f"legendre_P({s}, x)", lambda at: legendre(f(at))),
        (0.5, f"catalan_number({s})", lambda at: catalan(f(at))),
    ]
    return draw.choices(kinds, [weight for weight, _, _ in kinds])[0][1:]


def product(draw, names, most):
    factors = [factor(draw, names) for _ in range(draw.randint(1, most))]

    def value(at):
        values = []
        for _, function in factors:
            try:
                values.append(function(at))
            except OutsideDomain:
                values.append(None)
        if None in values and 0 not in values:
            raise ZeroDivisionError
        return prod(v for v in values if v is not None)

    return "*".join(f"({text})" for text, _ in factors), value


def bound(draw, names, is_upper):
    name, c = draw.choice(names), draw.choice([0, 0, 0, draw.randint(-3, 3)])
    slope = draw.choice(
        [1, 1, 1, 1, 2, Fraction(1, 2), Fraction(2, 3), 0] if is_upper else [0] * 7 + [1, -1, Fraction(1, 2)]
    )
    c += 4 * (is_upper and not slope)
    return f"floor({slope}*{name} + {c})", lambda at: floor(slope * at[name] + c)


def random_sum(seed):
    """The arguments of ``definite_sum``, and the function that adds up the terms at ``n``; it gives ``None`` where one is undefined."""
    draw = random.Random(seed)
    names = ["n", "k", "j"] if draw.random() < 0.15 else ["n", "k"]
    terms = [product(draw, names, 5 - len(names)) for _ in range(draw.choice([1, 1, 1, 2]))]
    ranges = [(name, bound(draw, names[:i], False), bound(draw, names[:i], True)) for i, name in enumerate(names) if i]

    def add_up(at, level):
        if level == len(ranges):
            return sum(value(at) for _, value in terms)
        name, (_, lower), (_, upper) = ranges[level]
        return sum(add_up({**at, name: k}, level + 1) for k in range(lower(at), upper(at) + 1))

    @cache
    def direct(n):
        try:
            value = Fraction(add_up({"n": n}, 0))
        except ZeroDivisionError:
            return None
        return QQ((value.numerator, value.denominator))

    written = [(name, lower, upper) for name, (lower, _), (upper, _) in reversed(ranges)]
    return (" + ".join(text for text, _ in terms), *written), direct


def evaluated(expression, n):
    point = {SR.symbol(name): QQ((x.numerator, x.denominator)) for name, x in POINT.items()}
    value = SR(expression).subs({SR.symbol("n"): n}).subs(point)
    return value if value.is_numeric() else value.n(300)


def agree(left, right):
    return abs(SR(left - right).n(300)) <= 1e-60 * (1 + abs(SR(right).n(300)))


def holds_at(recurrence, coefficients, direct, n):
    if any(direct(n + i) is None for i in range(recurrence.order() + 1)):
        return False
    return agree(sum(evaluated(c, n) * direct(n + i) for (i,), c in coefficients.items()), evaluated(recurrence.rhs, n))


def check_recurrence(recurrence, direct):
    start, coefficients = int(recurrence.start), recurrence.operator.coefficients()
    for n in range(start, start + 10):
        assert holds_at(recurrence, coefficients, direct, n), f"false at n = {n}"
    try:
        is_late = start and holds_at(recurrence, coefficients, direct, start - 1)
    except (ArithmeticError, ValueError, TypeError, RuntimeError):  # the right-hand side is undefined there
        is_late = False
    assert not is_late, f"holds before {start}"


def is_light(seed):
    """Whether a sum is one of the quick ones: a single sum of one short product, in at most two residue classes."""
    summand, *ranges = random_sum(seed)[0]
    return (
        len(ranges) == 1
        and ") + (" not in summand
        and summand.count(")*(") < 2
        and "/" not in ranges[0][1]
        and "2/3" not in ranges[0][2]
    )


def check(seed, timeout=None, thorough=True):
    """The outcome for one sum. A false statement raises ``AssertionError``."""
    arguments, direct = random_sum(seed)
    total = definite_sum(*arguments)
    try:
        recurrence = total.recurrence("n", timeout=timeout)
    except UndefinedSumError:
        assert any(direct(n) is None for n in range(24, 36)), "refused as undefined"
        return "undefined"
    except DisagreementError:
        raise
    except (LimitError, NoTelescoperError, UnsupportedError) as error:
        return type(error).__name__
    check_recurrence(recurrence, direct)
    if not thorough:
        return "true"
    try:
        last = int(recurrence.start) + recurrence.order() + 12
        assert agree(evaluated(recurrence(last, timeout=timeout), last), direct(last)), "wrong value"
        check_recurrence(recurrence.homogeneous(timeout=timeout), direct)
        check_recurrence(recurrence.minimal(timeout=timeout), direct)
        form = total.closed_form("n", timeout=timeout)
    except DisagreementError:
        raise
    except (LimitError, UnsupportedError) as error:
        return f"true, then {type(error).__name__}"
    if form is None:
        return "true"
    first = -6 if form.variable is None else int(form.start)
    for n in range(first, max(first, 0) + 12):
        if all(condition.subs(n=n) for condition in form.conditions):
            assert agree(evaluated(form.expression, n), direct(n)), f"wrong closed form at n = {n}"
    return "true, with a closed form"
