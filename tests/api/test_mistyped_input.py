"""Texts with random slips give a result that prints, or an error of ours."""

import random
import re

import pytest
from sage.all import latex

from sage_redct import RedctError, definite_integral, definite_sum, integration, series_coefficient, summation

CENTRAL = definite_sum("sum(binomial(n, k)^2, k, 0, n)")
# A call, and the texts that it is given.
CALLS = {
    "recurrence": (CENTRAL.satisfies, "n a(n) = 2(2n - 1) a(n - 1)"),
    "integrand": (integration, "x^2*exp(-t*x)", "x", "0", "oo"),
    "integral": (lambda text, **options: definite_integral(text).closed_form(**options), "integrate(log(x), x, 0, 1)"),
    "coefficient": (lambda *texts, **options: series_coefficient(*texts).closed_form(**options), "1/(1 - x)", "x", "n"),
    "q-sum": (summation, "q^k*q_pochhammer(k, a, q)/q_factorial(k, q)", "k", "0", "2"),
    "constant": (definite_sum("sum(1/k^2, k, 1, 3)").identify, "log(2)*pi^2"),
}
PIECES = [
    *"+-*/^!=(),[]. 012nkxqaIe",
    *("oo", "(-1)", "1/0", "[1]", "()", "1/2", "10^12", "sqrt", "sum", "gamma", "q_int", "q_binomial", "\r\n", "<b>"),
    *"\N{MINUS SIGN}\N{SUPERSCRIPT TWO}\N{SUPERSCRIPT LATIN SMALL LETTER N}\N{GREEK SMALL LETTER PI}\N{NO-BREAK SPACE}",
]


def mistyped(texts, draw):
    """The texts with one token replaced, dropped or put in."""
    (which,) = draw.choices(range(len(texts)), [len(text) + 2 for text in texts])
    tokens = re.findall(r"[a-z_]+|\S", texts[which].replace(" ", "\0"))
    operands = [i for i, token in enumerate(tokens) if token[0].isalnum()]
    position = draw.choice(operands) if draw.random() < 0.7 else draw.randrange(len(tokens))
    tokens[position : position + (draw.random() < 0.8)] = [draw.choice(PIECES)] * (draw.random() < 0.9)
    return [*texts[:which], "".join(tokens).replace("\0", " "), *texts[which + 1 :]]


@pytest.mark.parametrize("kind", CALLS)
def test_only_our_errors_come_out(kind):
    (call, *texts), draw = CALLS[kind], random.Random(kind)
    for _ in range(40):
        typed = mistyped(texts, draw)
        try:
            result = call(*typed, timeout=2)
        except RedctError as error:
            assert len(str(error)) < 500, typed
        else:
            assert repr(result) and not re.search(r"<\w", latex(result)), typed
