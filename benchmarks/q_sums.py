"""
q-sums beside alkahest's ``q_zeilberger``, where that is installed, and the growth for the powers of a q-binomial.

Each measurement runs in a process of its own. Times are CPU times, the least of a few runs. alkahest checks its
certificate, so our time holds the exact check of ours, and the reading of the summand.
"""

from __future__ import annotations

import importlib.util
import math
import multiprocessing
import resource
import statistics
import time
from collections.abc import Callable
from typing import Any

from sage_redct import creative_telescoping, definite_sum
from sage_redct.formulas.formula import ADD, MULTIPLY, NUMBER, POWER, SYMBOL, Formula
from sage_redct.formulas.parser import parse

CAP, RUNS, HIGHEST_POWER = 2, 3, 6
SUMMANDS = [
    "q_binomial(n, k, q)",
    "(-1)^k*q_binomial(n, k, q)",
    "q^(k*(k - 1)/2)*q_binomial(n, k, q)",
    "q^(k^2)*q_binomial(n, k, q)",
    "q^(k^2)*q_binomial(n, k, q)^2",
    "q^(k^2)*q_binomial(n - k, k, q)",
    "q^(k^2)/(q_pochhammer(k, q, q)*q_pochhammer(n - k, q, q))",
    "(-1)^k*q^(k*(3*k + 1)/2)*q_binomial(2*n, n + k, q)",
    "(-1)^k*q^(k*(5*k + 1)/2)*q_binomial(2*n, n + 2*k, q)",
    "q^k*q_pochhammer(k, q^(1 - n), q)*q_pochhammer(k, q^(1 + n), q)",
    "q_binomial(n, k, q)^2",
    "q_binomial(n, k, q)^3",
]


def ours(text: str) -> Callable[[], int]:
    def job() -> int:
        (telescoper,), (certificate,) = creative_telescoping(text, "k", ["Sn"])
        assert certificate.verify()
        return int(telescoper.order())

    return job


def theirs(text: str) -> Callable[[], int]:
    import alkahest
    from alkahest.experimental import q_zeilberger

    pool = alkahest.ExprPool()
    symbols = {name: pool.symbol(name) for name in "qnk"}

    def exponent(power: Formula) -> Any:
        return converted(power.args[1]) if power.head == POWER else pool.integer(1)

    def converted(formula: Formula) -> Any:
        head, args = formula
        if head == NUMBER:
            return pool.rational(*args[0].as_integer_ratio()) if args[0].denominator > 1 else pool.integer(int(args[0]))
        if head == SYMBOL:
            return symbols[args[0]]
        if head == "q_pochhammer":
            return pool.func("qpochhammer", [exponent(args[1]), exponent(args[2]), converted(args[0])])
        first, *others = map(converted, args)
        if head in (ADD, MULTIPLY):
            return sum(others, first) if head == ADD else math.prod(others, start=first)
        return first ** others[0] if head == POWER else pool.func("qbinomial", [first, others[0]])

    term = converted(parse(text))
    return lambda: int(q_zeilberger(term, *symbols.values(), max_order=8, max_degree=16).order)


def with_bounds(text: str) -> Callable[[], tuple[int, int]]:
    def job() -> tuple[int, int]:
        operator = definite_sum(text, ("k", 0, "n")).recurrence("n").operator
        return int(operator.order()), sum(len(c.numerator) for c in operator._plain().terms.values())

    return job


def _measure(make: Callable[[str], Callable[[], Any]], text: str, cap: int, results: Any) -> None:
    resource.setrlimit(resource.RLIMIT_CPU, (cap, cap))
    job, times = make(text), []
    while len(times) < RUNS and sum(times) < 1:
        started = time.process_time()
        try:
            answer = job()
        except Exception:  # a refusal, of either system
            return
        times.append(time.process_time() - started)
    results.put((min(times), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, answer))


def measured(make: Callable[[str], Callable[[], Any]], text: str, cap: int = CAP) -> tuple[float, float, Any] | None:
    """The seconds, the peak memory in MiB and the answer; ``None`` after a refusal or at the cap."""
    context = multiprocessing.get_context("fork")
    process = context.Process(target=_measure, args=(make, text, cap, results := context.SimpleQueue()))
    process.start()
    process.join()
    return None if results.empty() else results.get()


def beside_alkahest() -> None:
    has_peer, ratios = importlib.util.find_spec("alkahest") is not None, []
    print(f"{'summand':66} {'ours':>19} {'alkahest':>19}   ratio")
    for text in SUMMANDS:
        own, other = measured(ours, text), measured(theirs, text) if has_peer else None
        cells = (f"{1000 * found[0]:8.1f} ms order {found[2]}" if found else f"{'-':>19}" for found in (own, other))
        ratios += [other[0] / own[0]] if own and other else []
        print(f"{text:66}", *cells, f"{ratios[-1]:7.1f}" if own and other else "", flush=True)
    if ratios:
        print(
            f"geometric mean on the {len(ratios)} that both answer within {CAP} s: {statistics.geometric_mean(ratios):.1f}"
        )
    elif not has_peer:
        print("alkahest is not installed")


def growth() -> None:
    print("\nthe recurrence of the sum of q_binomial(n, k, q)^p\n p  seconds    MiB  order   terms")
    for p in range(1, HIGHEST_POWER + 1):
        found = measured(with_bounds, f"q_binomial(n, k, q)^{p}", 100 * CAP)
        print(
            f"{p:2} {found[0]:8.2f} {found[1]:6.0f} {found[2][0]:6} {found[2][1]:7}" if found else f"{p:2} none",
            flush=True,
        )


if __name__ == "__main__":
    beside_alkahest()
    growth()
