"""
Seeded random sums, whose expansions are compared with exact values at large indices of every residue.

    python tests/random_expansions.py [first seed] [count]

The gap over the stated error term must not grow from near 300 to near 2400, and again to near 19200. Exits with failure on a false result.
"""

import random
import sys
import time
from collections import Counter

from flint import acb

from sage_redct import RedctError, definite_sum
from sage_redct.formal_solutions.recurrences import algebraic_ball
from sage_redct.formulas.sage_bridge import as_formula
from sage_redct.numerics.balls import ball, working_precision

NEAR, FAR, RESIDUES, DIGITS, BITS = 300, 2400, 12, 30, 400
# A missing term of the least order, n^(1/3) above the error, would double the gap. Logarithms and waves blur that.
MOST_GROWTH = 1.9
SLACK = 1e-12  # for the digits of the constants

MAIN = [
    "binomial(n, k)",
    "binomial(n, k)^2",
    "binomial(n, k)^3",
    "binomial(n + {a}, k)",
    "binomial(2*n, k)",
    "binomial(n + k, k)",
    "binomial(n - k, k)",
    "binomial(n - 2*k, k)",
    "binomial(n, 2*k)",
    "binomial(n, 3*k)",
    "binomial(n + k, 2*k)",
    "binomial(2*n - k, n)",
    "binomial(n, floor(k/2))",
    "binomial(2*k, k)",
    "factorial(n)/factorial(k)",
    "1/(n + k + {a})",
    "1",
]
FACTORS = [
    "1",
    "1",
    "binomial(2*k, k)",
    "binomial(n + k, k)",
    "factorial(k)",
    "1/factorial(k)",
    "(k + {a})",
    "(k^2 - {a}*n)",
    "1/(k + {a})",
    "1/(2*k + 1)^2",
    "harmonic_number(k)",
    "fibonacci(k)",
    "floor(k/{a})",
]
BASES = ["1", "1", "1", "-1", "-1", "2", "-2", "3", "1/2", "-1/2", "-1/4", "1/4", "-3", "-4"]


def random_sum(draw):
    main = draw.choice(MAIN)
    upper = "floor(n/3)" if "n - 2*k" in main else draw.choice(["n", "n", "n", "floor(n/2)"])
    # Floors multiply the order of the recurrence, and so do the last few factors; both at once take many seconds.
    factor = draw.choice(FACTORS[:-5] if "floor" in main + upper else FACTORS)
    summand = f"{main}*{factor}*({draw.choice(BASES)})^k".format(a=draw.randint(1, 3))
    return f"sum({summand}, k, 0, {upper})"


def gap(expansion, recurrence, first):
    """The largest distance of the sum from its expansion on all residues, over the error term."""
    with working_precision(BITS):
        point = {name: algebraic_ball(x) for name, x in expansion._numbers.items()}
        for name, own in expansion._constants:
            if name is not None:
                point[name] = acb(*(str(part.mid().str()) for part in (own.real(), own.imag())))
        gaps = []
        for n in range(first, first + RESIDUES):
            exact = ball(as_formula(recurrence(n)), {}, BITS)
            approximation, error = (ball(f, point | {"n": n}, BITS) for f in (expansion._formula, expansion._error))
            gaps.append(float(abs(exact - approximation) if error == 0 else abs((exact - approximation) / error)))
        return max(gaps)


def growing_gaps(expansion, recurrence):
    """Two gaps that refute the error term, or ``None``."""
    near, far = gap(expansion, recurrence, NEAR), gap(expansion, recurrence, FAR)
    if not far <= MOST_GROWTH * near + SLACK:  # an omitted log(n) - 6 is small near one index, but not near two
        near, far = far, gap(expansion, recurrence, 8 * FAR)
    return None if far <= MOST_GROWTH * near + SLACK else (near, far)


def outcome(seed):
    draw = random.Random(seed)
    text, order = random_sum(draw), draw.randint(1, 3)
    total = definite_sum(text)
    try:
        expansion, recurrence = total.asymptotics("n", order, digits=DIGITS, timeout=60), total.recurrence("n")
    except RedctError as error:
        return "refused", f"{text}: {error}"
    if gaps := growing_gaps(expansion, recurrence):
        near, far = gaps
        return "false", f"{text} to order {order}: {near:.3g} and then {far:.3g} times the error of {expansion}"
    return "proved" if expansion.is_proved else "agrees, not proved", text


def main(first=0, count=1000):
    counts = Counter()
    for seed in range(first, first + count):
        started = time.process_time()
        kind, detail = outcome(seed)
        counts[kind] += 1
        if kind != "proved" or time.process_time() - started > 3:
            print(f"{kind}: seed {seed}, {time.process_time() - started:.1f} s, {detail}", flush=True)
    print(", ".join(f"{number} {kind}" for kind, number in counts.items()), f"in {time.process_time():.0f} s")
    return 1 if counts["false"] else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
