"""Writing a call as an expression asks Maxima nothing, and keeps its value."""

import subprocess
import sys

import pytest
from sage.all import QQ, SR, sage_eval

from sage_redct.formulas.sage_bridge import as_formula, to_sage

CALLS = [
    *(f"{name}(floor(n/2), x)" for name in ("bessel_J", "bessel_K", "struve_H", "laguerre", "gamma_inc_lower")),
    *(f"{name}(x, floor(n/2))" for name in ("chebyshev_T", "harmonic_number", "hurwitz_zeta", "elliptic_f")),
    *("airy_ai(floor(n/2))", "gamma(floor(n/2), 2)", "gen_laguerre(n, 0, floor(x))", "laguerre(2, floor(n/2))"),
]


def test_maxima_is_not_loaded():
    program = (
        "import sys; from sage_redct.formulas.sage_bridge import as_formula, to_sage;"
        "[to_sage(as_formula(text)) for text in sys.argv[1:]]; print('sage.interfaces.maxima_lib' in sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", program, *CALLS], capture_output=True, text=True)
    assert run.stdout == "False\n", run.stderr


@pytest.mark.parametrize("text", CALLS)
def test_substitution_gives_the_value(text):
    point = {SR.symbol("n"): QQ(5), SR.symbol("x"): QQ(3)}
    sages = sage_eval(text, {str(name): value for name, value in point.items()})
    assert abs(to_sage(as_formula(text)).subs(point).n() - SR(sages).n()) < 1e-9
