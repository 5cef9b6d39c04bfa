"""Each entry of the table of behaviours, against Arb's value near its place."""

from fractions import Fraction

import pytest

from sage_redct.formulas.formula import add, replaced, symbol
from sage_redct.formulas.parser import parse
from sage_redct.integrals.local.expander import expanded
from sage_redct.integrals.local.expansion import TooFewTermsError
from sage_redct.integrals.local.table import BEHAVIOURS, known_call
from sage_redct.integrals.parameters import Parameters
from sage_redct.integrals.variables import H, filled
from sage_redct.numerics.balls import ball

# The degree is a symbol in the expansion, and 3 in the comparison.
PARAMETERS = {"nu": "1/3", "a": "2/5", "b": "7/4", "c": "4/3", "s": "2", "n": "n"}
NEAR = {"0": "h", "1": "1 - h", "-1": "h - 1", "oo": "1/h", "-oo": "-1/h"}
SERIES = {"0F1": "[], [b]", "1F1": "[a], [b]", "2F1": "[a, b], [c]"}


def calls():
    for name, behaviour in BEHAVIOURS.items():
        arguments = SERIES.get(name) or ", ".join(behaviour.parameters.split())
        for place in behaviour.places:
            values = PARAMETERS | ({"nu": "3"} if place == "-oo" else {})
            text = f"{'hypergeometric' if name in SERIES else name}({arguments}{', ' * bool(arguments)}z)"
            own = replaced(parse(text), {key: parse(x) for key, x in values.items()})
            yield str(own), "1 + h" if (name, place) == ("arccosh", "1") else NEAR[place]


LOGARITHMIC = [f"bessel_{kind}({order}, z)" for kind in "KY" for order in (0, 1, 3, -1)]
LOGARITHMIC += ["gamma_inc(0, z)", "gamma_inc(-2, z)", "exp_integral_e(2, z)", "gamma(z - 2)", "psi(z - 1)"]
OTHERS = [
    *((text, "h") for text in LOGARITHMIC),
    *((f"hypergeometric([1/3, 1/2], [{c}], z)", "1 - h") for c in ("5/6", "17/6", "-1/6")),
    *((text, "1/3 + h") for text in ("bessel_J(1/3, z)", "legendre_P(n, z)", "erf(z)", "arctanh(z)", "2^z*arccot(z)")),
    ("sqrt(z^2 + z)*sin(z + 1/z)", "1/h"),
]


def truncated(expander, expansion):
    if expander.ring.depth < 6:
        raise TooFewTermsError
    write, h, terms = expander.parameters.variables.expanded, symbol(H), []
    for scale, block in expansion.items():
        growth = add(*(filled("c/h^k", c=write(expander.value(c)), h=h, k=k) for k, c in scale.growth))
        for (offset, j), c in block.terms.items():
            exponent = write(expander.value(scale.exponent) + offset)
            terms.append(filled("c*exp(g)*h^p*log(h)^j", c=expander.formula(c), g=growth, h=h, p=exponent, j=j))
    return add(*terms)


@pytest.mark.parametrize(("text", "near"), [*calls(), *OTHERS])
def test_expansion_is_close(text, near):
    formula = replaced(parse(text), {"z": filled(near, h=symbol(H))})
    point = {H: Fraction(1, 1000), "n": Fraction(3)}
    true, found = (ball(own, point, 4000) for own in (formula, expanded(Parameters(["n"], ["n"]), formula, truncated)))
    assert abs(found / true - 1) < 1e-12


def test_other_series_are_known_at_zero_only():
    assert known_call(parse("hypergeometric([1, 2, 3], [4, 5], x)")).behaviour.positive == ("1 - z",)
    assert known_call(parse("hypergeometric([1, 2], [], x)")) is None
