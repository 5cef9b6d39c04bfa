"""
Seeded random formulas, whose values by mpmath must survive each layer that rewrites them, and the public calls.

    python tests/random_formulas.py [first seed] [count]

``a``, ``b`` and ``q`` are generic, on the cuts too, and ``n`` is an integer of any sign. Exits with failure on a false result or a crash.
"""

import operator
import random
import re
import sys
import time
from collections import Counter
from contextlib import suppress
from pickle import dumps, loads

from mp_formulas import is_close, number
from random_answers import SAGE_ERRORS, conditions_of, in_sage

from sage_redct import RedctError, definite_sum, integration, prove, summation
from sage_redct.checks.comparison import DisagreementError
from sage_redct.formulas.formula import free_symbols
from sage_redct.formulas.result_formulas import formula_of
from sage_redct.formulas.sage_bridge import as_formula, to_sage
from sage_redct.integrals import tidy
from sage_redct.integrals.parameters import Parameters
from sage_redct.normal_form.reader import Reader
from sage_redct.normal_form.symbols import with_symbols
from sage_redct.normal_form.writer import written
from sage_redct.numerics.balls import ball
from sage_redct.ranges.signs.isolated_values import with_jumps_shown
from sage_redct.runtime.calls import public_call
from sage_redct.series_values.exact.atoms import NoValueError
from sage_redct.series_values.value import tidied

# isort: split
from sage.symbolic.expression import Expression

TIMEOUT = 10
WAVES = [name + end for name in ("sin", "cos", "tan", "cot", "sec", "csc") for end in ("", "h")]
ELEMENTARY = [*WAVES, *(f"arc{name}" for name in WAVES), *["exp", "log", "sqrt", "abs"] * 3]
# X is any argument, N an integer, P either, Q a base and S a small integer.
CALLS = {
    "X": "Ei exp_integral_e1 Si Ci Shi Chi erf erfc erfi fresnel_sin fresnel_cos elliptic_kc elliptic_ec dilog "
    "airy_ai airy_bi airy_ai_prime airy_bi_prime",
    "P": "gamma gamma factorial catalan_number harmonic_number psi zeta",
    "N": "fibonacci lucas_number",
    "P, P": "binomial binomial beta rising_factorial falling_factorial",
    "P, X": "bessel_J bessel_Y bessel_I bessel_K hankel1 hankel2 spherical_bessel_J spherical_bessel_Y "
    "spherical_hankel1 spherical_hankel2 struve_H struve_L legendre_P legendre_Q chebyshev_T chebyshev_U hermite "
    "laguerre gamma_inc gamma_inc_lower exp_integral_e",
    "N, X": "airy_ai airy_bi",
    "S, X": "polylog psi hurwitz_zeta",
    "P, S": "harmonic_number",
    "N, 3": "multifactorial mod",
    "P, P, X": "gen_legendre_P gen_legendre_Q gegenbauer gen_laguerre hypergeometric_M hypergeometric_U",
    "N, P, P, X": "jacobi_P krawtchouk meixner",
    "N, P, P, P, P": "hahn",
    "[P], [], X": "hypergeometric",
    "[], [P], X": "hypergeometric",
    "[P, P], [P], X": "hypergeometric hypergeometric",
    "j + P, j, N, N": "product",
    "P, Q": "q_int q_int",
    "N, Q": "q_factorial q_factorial",
    "P, N, Q": "q_binomial q_binomial q_binomial",
    "N, X, Q": "q_pochhammer q_pochhammer",
    "N, (Q)^(N), Q": "q_pochhammer q_pochhammer",
    "oo, X, Q": "q_pochhammer",
    "oo, (Q)^(N), Q": "q_pochhammer",
}
TEMPLATES = [f"{name}({slots})" for slots, names in CALLS.items() for name in names.split()]
# F and G are calls, of which G is F with shifted arguments, so that they are related. E is an elementary function.
SHAPES = ["F", "F", "F", "F", "1/F", "F/G", "F - G", "F*G", "E(F)", "(F)^(R)", "E(E(X))", "E(X*E(X))", "E(X) + E(X)"]
SHAPES += ["(Y*Y)^(R)", "(Y)^(R)*(Y)^(R)", "E(Y*Y)", "E(Y/Y)"]
INTEGERS = "0 1 2 3 -1 -2 -3 n n n -n n+1 n-1 n-2 2*n 1-n"
NUMBERS = "0 1 -1 2 -2 1/2 -1/2 1/4 -3 -8 5*I I -I 2*I -2*I I/2 1+I sqrt(2) -sqrt(3) pi -pi/2 4*I*pi/3 I*pi"
SLOTS = {
    "N": INTEGERS,
    "P": f"{INTEGERS} 1/2 -1/2 3/2 -3/2 1/3 -2/3 n+1/2 n/2 a a -a a+n b 2*a",
    "S": "-2 -1 0 1 2 3",
    "X": f"{NUMBERS} a a a a -a a^2 -a^2 1/a I*a b b a*b 1-a a+1 n n*pi",
    "Y": "(X) (X) (X)^(R) (X)^(R) exp(X) log(X)",
    "R": "1/2 1/2 -1/2 1/3 3/2 -2/3 2 -1 b I n -n n/2",
    "Q": "q q q q q^2 1/q -q 2 1/2 -1/3 1 -1 0 I",
    "E": " ".join(ELEMENTARY),
}
GENERIC = [
    {"a": "-17/7", "b": "-3/11", "q": "-5/13"},
    {"a": "3/7", "b": "24/11", "q": "5/13"},
    {"a": "-2/7", "b": "-37/11", "q": "18/13"},
    {"a": "16/7", "b": "-6/11", "q": "-21/13"},
    {"a": "-6/7 + 17/5*I", "b": "-3/11 - 9/4*I", "q": "-4/13 + 3/5*I"},
    {"a": "9/7*I", "b": "-13/11*I", "q": "2/13*I"},
]
# Powers with an even numerator, and a modulus beside a power: the manual says that Sage's subs may spoil these.
SPOILT_BY_SUBS = re.compile(r"\^\(-?\d*[02468]/\d+|abs\(.*\^|\^.*abs\(|sqrt.*abs\(|abs\(.*sqrt")
INDICES = [-3, -2, -1, 0, 1, 2, 3]


def filled(draw, text):
    def chosen(slot):
        own = filled(draw, draw.choice(SLOTS[slot[0]].split()))
        return own if slot[0] in "EY" or own.isalnum() else f"({own})"

    return re.sub(r"\b[NPSXYRQE]\b", chosen, text)


def random_formula(draw):
    template, state = draw.choice(TEMPLATES), draw.random()
    shifted = re.sub(r"\b[NP]\b", lambda slot: slot[0] + draw.choice(["", " + 1", " - 1", " + 2"]), template)
    calls = {name: filled(random.Random(state), own) for name, own in (("F", template), ("G", shifted))}
    return re.sub(r"\b[FG]\b", lambda slot: calls[slot[0]], filled(draw, draw.choice(SHAPES)))


def known_values(draw, text):
    """Pairs of a point and the value there, where there is one."""
    names = set(re.findall(r"\b[abqn]\b", text))
    generic, indices = draw.sample(GENERIC, len(GENERIC)), draw.sample(INDICES, len(INDICES))
    points = ({**own, "n": n} for own, n in zip(generic * 2, indices))
    distinct = {str(own): own for own in ({x: point[x] for x in sorted(names)} for point in points)}
    return [(point, value) for point in distinct.values() if (value := number(text, point)) is not None]


def compare(found, values):
    """``found`` is anything that prints as a formula. It may lack a value, as a generic answer does."""
    found = formula_of(found) if isinstance(found, Expression) else found  # Sage prints a^(1/sqrt(b)) with no brackets
    for point, expected in values:
        for digits in (40, 200):  # its terms may cancel
            if (value := number(str(found), point, digits)) is None or is_close(value, expected):
                break
        else:
            raise AssertionError(f"{found} is {complex(value)} at {point}, not {complex(expected)}")


def compare_substituted(expression, values):
    """By Sage's own ``subs``, but for the cases that the manual excepts."""
    for point, expected in values:
        if not SPOILT_BY_SUBS.search(str(expression)):
            with suppress(*SAGE_ERRORS):
                compare(expression.subs(in_sage(point)), [(point, expected)])


def is_real(point):
    return "I" not in str(point)


def with_one_index(text, values):
    """The layers that take all symbols for generic get a number for ``n``."""
    n = values[0][0].get("n")
    return as_formula(re.sub(r"\bn\b", f"({n})", text)), [pair for pair in values if pair[0].get("n") == n]


def in_balls(text, values):
    for point, expected in values:
        found = ball(as_formula(text), {name: as_formula(x) for name, x in point.items()}, 100)
        if found.is_finite() and found.rad() < 1e-20:
            assert is_close(complex(found), expected), f"the ball is {found} at {point}, not {complex(expected)}"


def in_sages_form(text):
    return to_sage(with_jumps_shown(as_formula(text), ["n"]), ["n"])


def through_sage(text, values):
    expression = in_sages_form(text)
    compare(expression, values)
    compare_substituted(expression, values)
    formula, values = with_one_index(text, values)
    compare(to_sage(formula), values)


def in_normal_form(text, values):
    def attempt(symbols):
        reader = Reader(sorted(free_symbols(formula)), [], [], symbols)
        return written(reader.algebra, reader.read(formula))

    formula, values = with_one_index(text, values)
    compare(with_symbols(attempt), values)


def tidied_as_series(text, values):
    formula, values = with_one_index(text, values)
    for canonical in (False, True):
        compare(tidied(formula, canonical), values)


def tidied_as_integral(text, values):
    formula, values = with_one_index(text, values)
    parameters = Parameters(sorted(free_symbols(formula)), [])
    compare(tidy.tidied(parameters, formula), [pair for pair in values if is_real(pair[0])])


def holds(relation, point):
    """By mpmath, since Sage can take seconds over a relation between constants."""
    gap = number(f"({formula_of(relation.lhs())}) - ({formula_of(relation.rhs())})", point)
    if gap is None or (gap.imag and relation.operator() is not operator.ne):
        return False
    return relation.operator()(gap, 0)


def compare_answer(answer, values):
    """Each case of an answer that was saved and loaded, where it is claimed. ``m`` is 2."""
    answer = loads(dumps(answer))
    if re.search(r"\b(sum|integrate)\(", str(answer.expression)):
        return
    for case in (answer, *answer.cases):
        points = [(point | {"m": 2}, value) for point, value in values if {*map(str, case.integers)} <= {"m", "n"}]
        claimed = [pair for pair in points if all(holds(own, pair[0]) for own in conditions_of(case))]
        compare(case.expression, claimed)
        compare_substituted(case.expression, claimed)
    for point, expected in values[:2]:
        given = {x: own for x, own in (point | {"m": 2}).items() if re.search(rf"\b{x}\b", str(answer.sum))}
        found = answer.subs(in_sage(given)) if given else answer
        if isinstance(found, Expression):
            compare(found, [(point, expected)])


def integers_in(text):
    return re.findall(r"\bn\b", text)[:1]


def in_sum(text, values):
    compare_answer(summation(f"k*({text})/3", "k", 0, "m", integers=integers_in(text)), values)


def in_fixed_sum(text, values):
    n = values[0][0].get("n", 0)
    compare_answer(summation(text, "n", n, n, integers=[]), with_one_index(text, values)[1])


def in_series(text, values):
    compare_answer(summation(f"({text})/2^k", "k", 1, "oo", integers=integers_in(text)), values)


def in_integral(text, values):
    answer = integration(f"2*x*({text})", "x", 0, 1, integers=integers_in(text))
    compare_answer(answer, [pair for pair in values if is_real(pair[0])])


def in_proof(text, values):
    """A formula equals Sage's form of it. It equals its mirror image only if the values say so."""
    total, same = (
        definite_sum(text, ("k", 1, "m"), integers=integers_in(text)),
        formula_of(in_sages_form(text)),
    )
    mirrored = re.sub(r"\b[aI]\b", r"(-\g<0>)", text)
    for other in (same, f"-({text})" if mirrored == text else mirrored):
        verdict = prove(total, f"m*({other})", "m")
        if verdict and not verdict.assumptions:
            compare(other, values)
        assert verdict or other is not same, f"refuted against {same}: {verdict}"


LAYERS = [in_balls, through_sage, in_normal_form, tidied_as_series, tidied_as_integral]
PUBLIC = [in_sum, in_fixed_sum, in_series, in_integral, in_proof]


def judged(check, text, values):
    try:
        with public_call(timeout=TIMEOUT):
            check(text, values)
    except (AssertionError, DisagreementError) as error:
        return "false", f"{check.__name__}, {text}: {error}"
    except (RedctError, NoValueError):
        return "refused", ""
    except Exception as error:
        is_pole = check is tidied_as_series and isinstance(error, ZeroDivisionError)  # its callers catch that
        return "refused" if is_pole else "crashed", f"{check.__name__}, {text}: {error!r}"
    return "true", ""


def outcomes(seed):
    """For a formula that has a value: those of all layers, and of one public call."""
    draw, values = random.Random(seed), []
    while not values:
        text = random_formula(draw)
        values = known_values(draw, text)
    return [judged(check, text, values) for check in (*LAYERS, draw.choice(PUBLIC))]


def main(first=0, count=2000):
    counts = Counter()
    for seed in range(first, first + count):
        for kind, detail in outcomes(seed):
            counts[kind] += 1
            if kind in ("false", "crashed"):
                print(f"{kind}: seed {seed}, {detail}", flush=True)
    print(", ".join(f"{number} {kind}" for kind, number in counts.items()), f"in {time.process_time():.0f} s")
    return 1 if counts["false"] or counts["crashed"] else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
