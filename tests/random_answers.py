"""The answers of ``summation`` to random problems, used as a user would: by ``subs``, wherever they say that they hold."""

import random
import re
from itertools import islice

from mp_values import mp
from random_summands import direct_sum, number, random_problem

from sage_redct import RedctError, UndefinedSumError, summation
from sage_redct.checks.comparison import DisagreementError
from sage_redct.formulas.parser import parse
from sage_redct.formulas.sage_bridge import to_sage
from sage_redct.runtime.calls import public_call

# isort: split
from sage.rings.complex_mpfr import ComplexField
from sage.symbolic.ring import SR

GENERIC = {"x": ["(2/5 + 3/7*I)", "-3/7", "(-6/5 - I/3)", "5/11"], "a": ["3/13", "(-17/13)"]}
GENERIC |= {"n": ["5/17"], "m": ["(-7/19)"], "p": ["31/23"]}
# The symbols that are substituted first.
ORDERS = ["", "knmp", "ax"]
LONGEST_WALK, COMPLEX = 9, ComplexField(400)  # exact values of Bessel functions cancel over many digits
SAGE_ERRORS = (ArithmeticError, AttributeError, RuntimeError, SystemError, TypeError, ValueError)


def in_sage(point):
    return {SR.symbol(name): SR(x) if isinstance(x, int) else to_sage(parse(x)) for name, x in point.items()}


def conditions_of(result):
    variable = result.variable
    return [*result.conditions, *([variable >= result.start] if variable is not None else [])]


def is_claimed(conditions, point):
    values = in_sage(point)
    return all(bool(condition.subs(values)) for condition in conditions)


def random_point(draw, names, integers):
    """A symbol that is not among the ``integers``, but for ``x``, is natural half the time."""
    low, high = draw.choice([(-4, 7), (0, 7), (0, 7), (0, 24)])

    def coordinate(name):
        if name in integers:
            return draw.randint(-2, 4) if name == "a" else draw.randint(low, high)
        return draw.choice(GENERIC[name]) if name == "x" or draw.random() < 0.5 else draw.randint(0, 4)

    return {name: coordinate(name) for name in names}


def is_special(point, integers):
    """Whether a generic symbol is an integer. An answer may divide by zero there."""
    return any(isinstance(x, int) and name not in integers for name, x in point.items())


def integers_of(result):
    return [str(own) for own in result.integers]


def claimed_points(draw, result, names, integers, count):
    """Points where a result is claimed, each followed by one on an edge of its conditions if there is one near."""
    conditions = conditions_of(result)
    tries = (random_point(draw, names, integers) for _ in range(20 * count))
    for point in islice((point for point in tries if is_claimed(conditions, point)), count):
        yield point
        if bound := [str(own) for condition in conditions for own in condition.variables() if str(own) in integers]:
            name = draw.choice(bound)
            for step in (-1, 1):
                walk = ({**point, name: point[name] + step * i} for i in range(1, LONGEST_WALK))
                if outside := next((moved for moved in walk if not is_claimed(conditions, moved)), None):
                    yield {**outside, name: outside[name] - step}
                    break


def substituted(expression, point, first=""):
    """The value by Sage's ``subs``, with the symbols that are named in ``first`` before the others."""
    early = {name: x for name, x in point.items() if name in first}
    constant = SR(expression).subs(in_sage(early)).subs(in_sage(point))
    try:
        z = COMPLEX(constant.n(COMPLEX.precision()))
    except TypeError:  # Sage has no float for some exact values, such as a binomial of two fractions
        if (found := number(str(constant), {})) is None:
            raise
        return found
    if z.is_NaN() or z.is_infinity():
        raise ValueError(f"it is {constant}")
    return mp.mpc(str(z.real()), str(z.imag()))


def is_close(found, expected, size):
    return abs(found - expected) <= 1e-14 * (1 + size)


def sage_knows_the_terms(problem, point):
    """Whether Sage's ``subs`` into the summand itself is right. If not, no answer in its functions can do better."""
    lowest, last = int(mp.ceil(number(problem.lower, point))), int(mp.floor(number(problem.upper, point)))
    for k in range(lowest, max(lowest, last) + 1):
        here, expected = point | {"k": k}, direct_sum(problem._replace(lower="k", upper="k"), point | {"k": k})
        try:
            terms = (substituted(to_sage(parse(problem.summand)), here, first) for first in ORDERS)
            if expected is None or not all(is_close(term, *expected) for term in terms):
                return False
        except (*SAGE_ERRORS, RedctError):
            return False
    return True


def check_expression(problem, result, point, first):
    if (expected := direct_sum(problem, point)) is None:
        return
    try:
        found = substituted(result.expression, point, first)
    except SAGE_ERRORS as error:
        is_excused = is_special(point, integers_of(result)) or not sage_knows_the_terms(problem, point)
        assert is_excused, f"no value at {point}: {error}"
        return
    assert is_close(found, *expected) or not sage_knows_the_terms(problem, point), f"wrong value at {point}"


def check_recurrence(problem, recurrence, point):
    name, terms = str(recurrence.variable), []
    try:
        for (shift,), c in recurrence.operator.coefficients().items():
            if (value := direct_sum(problem, {**point, name: point[name] + shift})) is None:
                return
            terms.append([substituted(c, point) * part for part in value])
        rhs = substituted(recurrence.rhs, point)
    except SAGE_ERRORS:
        return
    is_true = is_close(rhs, sum(value for value, _ in terms), sum(abs(size) for _, size in terms))
    assert is_true or not sage_knows_the_terms(problem, point), f"the recurrence fails at {point}"


def check_call(problem, result, point, timeout):
    """The value at integers, whether or not the answer is claimed there."""
    whole = {name: x for name, x in point.items() if isinstance(x, int)}
    if not whole or (expected := direct_sum(problem, point)) is None:
        return
    try:
        with public_call(timeout=timeout):
            found = substituted(result(**whole), point)
    except DisagreementError:
        raise
    except RedctError:
        return
    except SAGE_ERRORS as error:
        assert not sage_knows_the_terms(problem, point), f"the call has no value at {point}: {error}"
        return
    assert is_close(found, *expected) or not sage_knows_the_terms(problem, point), f"the call is wrong at {point}"


def check_problem(problem, timeout=None, seed=0):
    """The outcome for one problem. A false statement raises ``AssertionError``, or the error of the net."""
    draw, names = random.Random(seed), problem.names()
    try:
        result = summation(problem.summand, "k", problem.lower, problem.upper, timeout=timeout)
    except DisagreementError:
        raise
    except UndefinedSumError:
        points = (random_point(draw, names, problem.bound_names()) for _ in range(200))
        assert any(direct_sum(problem, point) is None for point in points), "refused as undefined"
        return "undefined"
    except RedctError as error:
        return type(error).__name__
    integers = [*integers_of(result), *problem.bound_names()]
    is_open = bool(re.search(r"\bsum\(", str(result.expression)))
    if not is_open:
        for form in (result, *result.cases):
            for point in claimed_points(draw, form, names, integers_of(form), 6 if "a" in names else 3 if names else 1):
                check_expression(problem, form, point, draw.choice(ORDERS))
    elif (recurrence := result.recurrence) is not None:
        for point in claimed_points(draw, recurrence, names, integers, 2):
            if not is_special(point, integers):
                check_recurrence(problem, recurrence, point)
    point = random_point(draw, names, integers)
    check_call(problem, result, {name: min(x, 6) if isinstance(x, int) else x for name, x in point.items()}, timeout)
    return "true, open" if is_open else "true, with a closed form"


def check(seed, timeout=None):
    return check_problem(random_problem(seed), timeout, seed)
