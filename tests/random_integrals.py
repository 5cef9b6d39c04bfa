"""
Seeded random integrals against mpmath: ``python tests/random_integrals.py [first seed] [count]``.

Closed forms are tried at points inside their conditions, with negative and integer coordinates; recurrences on their
first values; equations by central differences; and a divergence by the integral near the point that it names. A false
result makes the run fail. The answers for which mpmath finds no value to compare with are counted.
"""

from __future__ import annotations

import random
import re
import sys
import time
from collections import Counter
from fractions import Fraction
from itertools import combinations, pairwise, product

from mpmath import mp

from sage_redct import ClosedForm, RedctError, UndefinedSumError, integration
from sage_redct.checks.comparison import DisagreementError

# isort: split
from sage.symbolic.ring import SR  # after the package, which starts Sage

DIGITS, TOLERANCE, SECONDS = 20, 1e-8, 20
STEP, DIFFERENCE_TOLERANCE = Fraction(1, 2000), 1e-3
FUNCTIONS = {
    **{
        name: getattr(mp, name)
        for name in ["exp", "log", "sqrt", "sin", "cos", "sinh", "cosh", "erf", "erfc", "hermite"]
    },
    "arctan": mp.atan,
    "arcsin": mp.asin,
    "abs": abs,
    "bessel_J": mp.besselj,
    "bessel_I": mp.besseli,
    "bessel_K": mp.besselk,
    "bessel_Y": mp.bessely,
    "struve_H": mp.struveh,
    "gamma_inc": mp.gammainc,
    "airy_ai": mp.airyai,
    "legendre_P": mp.legendre,
    "chebyshev_T": mp.chebyt,
    "chebyshev_U": mp.chebyu,
    "gen_laguerre": mp.laguerre,
    "exp_integral_e": mp.expint,
    "sin_integral": mp.si,
    "elliptic_kc": mp.ellipk,
    "oo": mp.inf,
}
# In a pattern, E is an exponent, K a small integer, O an order, C a coefficient, and P a positive one.
CHOICES = {
    "E": ["a", "n", "a - 1", "n + 1/2", "2*n", "-a", "1/2", "-1/2", "-1/3", "-1", "-3/2", "2", "1", "3"],
    "K": ["0", "1", "2", "3"],
    "O": ["0", "1", "2", "-1", "-2", "1/2", "-1/2", "3/2", "-3/2", "-5/2", "1/3", "-1/3", "-4/3", "a", "-a - 1"],
    "C": ["t", "t", "-t", "2*t", "1", "-1", "2", "1/2", "-1/3"],
    "P": ["p", "p", "p^2", "1", "2", "1/2"],
}
SMOOTH = ["exp(C*x)", "cos(C*x)", "sin(C*x)", "bessel_J(K, C*x)", "erf(C*x)", "(x + C)", "cosh(C*x)", "exp(C*x^2)"]
NEAR_ZERO = ["log(x)", "log(x)^2", "(1 + C*x)^E", "1/(1 + C*x)", "1/(P + x^2)", "arctan(C*x)", "log(1 + P*x)"]
NEAR_ZERO += ["bessel_J(a, P*x)", "(1 - exp(C*x))", "sin(C*sqrt(x))", "(1 - cos(C*x))", "sin_integral(C*x)"]
NEAR_ZERO += ["bessel_J(n, C*x)*chebyshev_T(n, x)", "bessel_I(n, P*x)"]
POLYNOMIALS = ["legendre_P(n, x)", "chebyshev_T(n, x)", "chebyshev_U(n, x)", "legendre_P(m, x)", "legendre_P(n, x)^2"]
DECAYING = ["exp(-P*x)", "exp(-P*x)", "exp(-P*x^2)", "exp(-P*x - 1/x)", "erfc(P*x)", "exp(-P*sqrt(x))"]
# Orders that are integers or halves, or that add up to such, put poles into the series of these and of their products.
SPECIAL = [f"{name}(O, x)" for name in ("bessel_J", "bessel_J", "bessel_I", "bessel_K", "bessel_Y", "struve_H")]
SPECIAL += ["gamma_inc(O, x)", "bessel_J(O, 2*x)", "exp(-x)", "sin(x)"]
PAIRS = [f"{first}*{second}" for first, second in combinations(SPECIAL, 2)]
PAIRS += [f"bessel_{name}(O, x)*bessel_{name}(O, x)" for name in "JIK"] * 5 + ["exp(-x)*bessel_I(O, x)"] * 5
# Each kind has its ends, the factors of which one is always taken, and those of which up to two are.
KINDS = [
    ("0", "1", ["x^E", "x^E*(1 - x)^E", "x^E*(1 - x^2)^E", "(1 - x^E)/(1 - x)"], [*SMOOTH, *NEAR_ZERO, "log(1 - x)"]),
    ("0", "1", ["x^E", "1"], [*POLYNOMIALS, "arcsin(x)", "elliptic_kc(x)", "abs(x - 1/2)", "1/(2*x - 1)", *SMOOTH]),
    ("0", "oo", [f"x^E*{own}" for own in DECAYING], [*SMOOTH[:6], *NEAR_ZERO, "gen_laguerre(n, K, x)"]),
    (
        "0",
        "oo",
        ["x^E*bessel_K(K, P*x)", "x^E*airy_ai(x)", "x^E*exp_integral_e(1, x)"],
        ["log(x)", "exp(-P*x)", "(x + C)"],
    ),
    (
        "0",
        "oo",
        ["x^E/(P + x)^E", "x^E/(1 + x^2)^E", "x^E/(P + x^3)"],
        ["log(x)", "1/(1 + x)", "arctan(P*x)", "1/(x + C)"],
    ),
    ("-1", "1", ["(1 - x^2)^E", "(1 - x)^E*(1 + x)^E", "x^n"], [*POLYNOMIALS, *SMOOTH[:3], "1/(2 + C*x)", "abs(x)"]),
    (
        "-oo",
        "oo",
        ["exp(-P*x^2)", "exp(-P*abs(x))"],
        ["x^n", "hermite(n, x)", "hermite(m, x)", *SMOOTH[:3], "1/(1 + x^2)"],
    ),
    ("-oo", "oo", ["1/(P + x^2)^E", "1/(x^2 + C*x + 2)", "1/(P + x^4)"], ["(x + C)", "1/(1 + x^2)", "x^2"]),
    ("0", "s", ["x^E", "x^E*(s - x)^E", "1"], [*SMOOTH, "log(x)", "exp(C*(s - x))", "1/(1 + x)"]),
    ("s", "oo", ["x^E*exp(-P*x)", "(x - s)^E*exp(-P*x)", "x^E"], ["log(x)", "(x + C)", "1/(1 + x^2)"]),
    ("2", "1/2", ["x^E", "(x - 1/2)^E"], ["log(x)", "1/(x + C)", "exp(C*x)", "log(x)/(x - 1)"]),
    ("0", "oo", ["x^E*cos(w*x)", "x^E*sin(w*x)", "x^E*bessel_J(K, w*x)"], ["1/(P + x^2)", "1/(1 + x)"]),
    ("0", "1", [f"x^(E + 3)*{own}" for own in PAIRS], ["(1 - x^2)^E", "(1 + x)"]),
    ("0", "oo", [f"x^(E + 3)*exp(-x^2)*{own}" for own in PAIRS], ["(1 + x^2)", "x^(1/2)"]),
]


def random_integral(draw):
    lower, upper, weights, factors = draw.choice(KINDS)
    text = "*".join([draw.choice(weights), *draw.sample(factors, draw.choice((0, 1, 1, 1, 2)))])
    return re.sub(r"\b[EKOCP]\b", lambda letter: f"({draw.choice(CHOICES[letter[0]])})", text), lower, upper


def compiled(text, point):
    """The function of ``x`` that one of the texts above stands for."""
    code = re.sub(r"(?<![\w^])(\d+)/(\d+)", r"(mpf(\1)/\2)", text).replace("^", "**")
    values = {name: int(x) if x.denominator == 1 else mp.mpf(x.numerator) / x.denominator for name, x in point.items()}
    return eval(f"lambda x: {code}", {**FUNCTIONS, **values, "mpf": mp.mpf})


def quadrature(case, point):
    """The value, or ``None`` where mpmath does not reach the tolerance."""
    text, *ends = case
    f, (a, b) = compiled(text, point), (mp.mpf(compiled(end, point)(0)) for end in ends)
    cuts = sorted({a, b, *(x for x in (0, 0.5, 1) if min(a, b) < x < max(a, b))}, reverse=a > b)
    try:
        if "w" in point:
            if not point["w"]:
                return None
            with mp.workdps(12):
                tail = mp.quadosc(f, [1, mp.inf], omega=abs(float(point["w"])))
            value, error = mp.quad(f, [0, 1], error=True)
            value += tail
        else:
            value, error = mp.quad(f, cuts, error=True, maxdegree=5)
        # What lies nearer to an end than the nodes is not in mpmath's estimate.
        for left, right in pairwise(cuts):
            for end, other in ((left, right), (right, left)):
                step = mp.sign(other - end) * mp.mpf(10) ** (2 - DIGITS)
                if not mp.isinf(end):
                    error += abs(f(end + step) * step) * 10
                elif "w" not in point:
                    error += abs(f(-1 / step) / step) * 10
    except (ZeroDivisionError, ValueError, OverflowError, mp.NoConvergence):
        return None
    return value if abs(value) < 1e9 and error < TOLERANCE / 10 * (abs(value) + 1e-3) else None


def at(expression, point):
    return SR(expression).subs({SR.var(name): SR(x.numerator) / x.denominator for name, x in point.items()})


def number(expression, point):
    value = at(expression, point).n(100)
    return mp.mpc(str(value.real()), str(value.imag()))


def holds(condition, point):
    try:
        return bool(at(condition, point))
    except (ValueError, ZeroDivisionError, RuntimeError):
        return False


def points(draw, case, integers, conditions, count):
    names, found = sorted(set(re.findall(r"\b[amnpstw]\b", " ".join(case)))), []
    for _ in range(40):
        point = {
            name: Fraction(draw.randint(-2, 5))
            if name in integers or draw.random() < 0.25
            else Fraction(draw.randint(-25, 35), 13)
            for name in names
        }
        if point not in found and all(holds(condition, point) for condition in conditions):
            found.append(point)
        if len(found) == count:
            break
    return found


def differ(a, b):
    return abs(a - b) > 100 * TOLERANCE * (abs(b) + 1e-3)


def judge_closed_form(draw, case, answer):
    verdict = "closed form, not compared"
    for form in (answer, *answer.cases):
        conditions = [*form.conditions, *([form.variable >= form.start] if form.variable is not None else [])]
        for point in points(draw, case, set(map(str, form.integers)), conditions, 2):
            try:
                claimed = number(form.expression, point)
            except (ValueError, ZeroDivisionError, RuntimeError):  # a formula may divide by zero at isolated points
                continue
            if (true := quadrature(case, point)) is not None and mp.isfinite(claimed):
                if differ(claimed, true):
                    return f"FALSE at {point}: {mp.nstr(claimed, 10)} for {mp.nstr(true, 10)}"
                verdict = "closed form"
    return verdict


def judge_recurrence(draw, case, recurrence):
    name, steps = str(recurrence.variable), recurrence.operator.coefficients()
    integers = {name, "m", "n"}
    for point in points(draw, case, integers, [recurrence.variable == recurrence.start, *recurrence.conditions], 1):
        values = {i: quadrature(case, point | {name: point[name] + i}) for (i,) in steps}
        if None not in values.values():
            terms = [number(c, point) * values[i] for (i,), c in steps.items()]
            gap = abs(sum(terms) - number(recurrence.rhs, point))
            return (
                "recurrence" if gap < 100 * TOLERANCE * (sum(map(abs, terms)) + 1) else f"FALSE recurrence at {point}"
            )
    return "open, not compared"


def applied(case, point, names, orders):
    """A monomial of an operator on the integral, by central differences; ``None`` where a quadrature fails."""
    weights = {tuple(point.items()): Fraction(1)}
    for (kind, name), order in zip(names, orders):
        steps = [(1, 1)] if kind == "S" else [(STEP, 1 / (2 * STEP)), (-STEP, -1 / (2 * STEP))]
        for _ in range(order):
            moved = Counter()
            for (own, weight), (step, factor) in product(weights.items(), steps):
                moved[tuple((key, x + step * (key == name)) for key, x in own)] += weight * factor
            weights = moved
    values = [(weight, quadrature(case, dict(own))) for own, weight in weights.items()]
    return None if any(x is None for _, x in values) else sum(x * w.numerator / w.denominator for w, x in values)


def judge_equations(draw, case, equations):
    equation = draw.choice(list(equations))
    steps, names = equation.operator.coefficients(), equation.operator._plain().ring.names
    for point in points(draw, case, set(equation._integers), equation.conditions, 1):
        point = {name: x + Fraction(1, 101) * (name not in equation._integers) for name, x in point.items()}
        if max(map(sum, steps)) > 3 or not all(holds(own, point) for own in equation.conditions):
            break
        values = {orders: applied(case, point, names, orders) for orders in steps}
        if None not in values.values():
            terms = [*(number(c, point) * values[orders] for orders, c in steps.items()), -number(equation.rhs, point)]
            is_true = abs(sum(terms)) < DIFFERENCE_TOLERANCE * (sum(map(abs, terms)) + 1e-2)
            return "equation" if is_true else f"FALSE equation at {point}"
    return "open, not compared"


def judge_divergence(draw, case, message):
    """A value from quadrature refutes it."""
    named = message.partition(", for ")[2].split(", ")
    # The point below is generic, so only the inequalities matter.
    texts = [own.replace("^", "**") for own in named if re.search("[<>]", own)]
    symbols = {name: SR.var(name) for name in "amnpstw"}
    conditions = [eval(re.sub(r"(\d+)/", r"SR(\1)/", own), {**symbols, "SR": SR}) for own in texts]
    for point in points(draw, case, {"m", "n"}, conditions, 1):
        point = {name: x + Fraction(1, 7) * (name not in "mn") for name, x in point.items()}
        if all(holds(own, point) for own in conditions) and "w" not in point and quadrature(case, point) is not None:
            return f"FALSE divergence at {point}"
    return "divergent"


def outcome(seed):
    draw = random.Random(seed)
    case = random_integral(draw)
    try:
        answer = integration(case[0], "x", *case[1:], timeout=SECONDS)
    except DisagreementError as error:
        return case, f"FALSE, though withheld: {error}"
    except UndefinedSumError as error:
        return case, judge_divergence(draw, case, str(error))
    except RedctError:
        return case, "refused"
    if isinstance(answer, ClosedForm):
        return case, judge_closed_form(draw, case, answer)
    recurrence, equations = answer._shown[:2]
    if recurrence is not None:
        return case, judge_recurrence(draw, case, recurrence)
    return case, judge_equations(draw, case, equations) if equations else "open, nothing claimed"


def main(first=0, count=1000):
    counts, mp.dps = Counter(), DIGITS
    for seed in range(first, first + count):
        try:
            case, verdict = outcome(seed)
        except Exception as error:
            case, verdict = random_integral(random.Random(seed)), f"FALSE, a crash: {error!r}"
        if verdict.startswith("FALSE"):
            print(f"seed {seed}: {case}: {verdict}", flush=True)
        counts["false" if verdict.startswith("FALSE") else verdict] += 1
    print(", ".join(f"{n} {verdict}" for verdict, n in counts.most_common()), f"in {time.process_time():.0f} s")
    print(
        f"{sum(n for verdict, n in counts.items() if 'not compared' in verdict)} of {count} answers were not compared"
    )
    return int(counts["false"] > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
