"""
The constant of an asymptotic expansion to 30 digits, beside ore_algebra's ``bound_coefficients``.

    python benchmarks/asymptotic_constants.py [number of sums]

Our time starts from the formula. Theirs starts from the differential equation and the first values, and includes an
explicit bound on the error of the expansion, which we do not give. Exits with failure if the constants disagree, or if we
are not 10 times as fast in the geometric mean.
"""

import statistics
import sys
import time

import sage_redct  # isort: skip (it starts Sage)
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

SUMMANDS = {
    "Delannoy": "binomial(n, k)*binomial(n + k, k)",
    "Motzkin": "binomial(n, 2*k)*catalan_number(k)",
    "Franel": "binomial(n, k)^3",
    "Apery for zeta(2)": "binomial(n, k)^2*binomial(n + k, k)",
    "Apery for zeta(3)": "binomial(n, k)^2*binomial(n + k, k)^2",
}
DIGITS, BITS, LEAST_RATIO = 30, 120, 10


def ours(summand):
    total = sage_redct.definite_sum(f"sum({summand}, k, 0, n)")
    started = time.process_time()
    constant = total.asymptotics("n", digits=DIGITS).constants[0]
    return constant, time.process_time() - started, total


def theirs(total):
    from ore_algebra import OreAlgebra
    from ore_algebra.analytic.singularity_analysis import bound_coefficients

    found, recurrence, ring = total.generating_function("z"), total.recurrence("n"), QQ["z"]
    algebra = OreAlgebra(ring, "Dz")
    equation = sum(ring(c) * algebra.gen() ** j for (j,), c in found.operator.coefficients().items())
    if rhs := ring(found.rhs):
        equation = (rhs * algebra.gen() - rhs.derivative()) * equation
    values = [QQ(recurrence(n)) for n in range(8)]
    started = time.process_time()
    _, terms = bound_coefficients(equation, values, order=2, prec=BITS, output="list")
    seconds = time.process_time() - started
    # Each term is a constant times a power of n, and those of an analytic solution are 0.
    series = min(terms, key=lambda term: abs(term[0]))[1]
    constants = (ComplexBallField(BITS)(SR(term).subs(n=1).pyobject()).real() for term in series)
    return next(constant for constant in constants if not constant.contains_zero()), seconds


def main(count=None):
    try:
        import ore_algebra  # noqa: F401
    except ImportError:
        print("asymptotic constants: skipped, since ore_algebra is not installed")
        return 0
    ours("binomial(n, k)^4")  # Sage loads its number fields on first use
    ratios, agree = [], True
    for name, summand in list(SUMMANDS.items())[:count]:
        constant, seconds, total = ours(summand)
        other, other_seconds = theirs(total)
        agree &= constant.overlaps(other)
        ratios.append(other_seconds / seconds)
        print(
            f"{name}: {seconds:.3f} s against {other_seconds:.2f} s, {ratios[-1]:.0f} times; {constant}, {other}",
            flush=True,
        )
    ratio = statistics.geometric_mean(ratios)
    print(f"{ratio:.0f} times as fast in the geometric mean; the constants {'agree' if agree else 'DISAGREE'}")
    return 0 if agree and ratio >= LEAST_RATIO else 1


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
