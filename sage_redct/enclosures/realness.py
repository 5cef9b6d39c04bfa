"""Terms that are seen to be real, so that the error of a tail need not be complex."""

from __future__ import annotations

from flint import acb

from ..formulas.formula import (
    ADD,
    LIST,
    MULTIPLY,
    ONE,
    POWER,
    SUM,
    SYMBOL,
    Formula,
    add,
    free_symbols,
    negative,
    number,
    power,
)
from ..series.at_infinity.periodic import has_sign_by_cases
from ..series.at_infinity.shapes import linear
from ..series.signs import whole
from .term_values import TermValues

_REAL_ON_REALS = {
    *(ADD, MULTIPLY, LIST, "abs", "floor", "ceil", "kronecker_delta", "exp", "arctan", "arccot", "erf", "erfc"),
    *("sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "coth", "sech", "csch", "arcsinh"),
    *("gamma", "factorial", "binomial", "rising_factorial", "falling_factorial", "beta", "catalan_number"),
    *("min", "max", "min_symbolic", "max_symbolic", "zeta", "hermite", "laguerre", "gen_laguerre"),
}
_REAL_FOR_INTEGER_ORDER = {
    *("legendre_P", "gegenbauer", "ultraspherical", "jacobi_P", "chebyshev_T", "chebyshev_U"),
    *("bessel_J", "bessel_I", "spherical_bessel_J", "fibonacci", "lucas_number", "multifactorial"),
}
# With one argument these are real. With two, a sum of powers of negative numbers needs an integer in this place.
_PLACE_OF_ORDER = {"harmonic_number": 1, "psi": 0, "hurwitz_zeta": 0, "airy_ai": 0, "airy_bi": 0}
_REAL_FOR_POSITIVE_X = {
    *("bessel_J", "bessel_I", "bessel_Y", "bessel_K", "spherical_bessel_J", "spherical_bessel_Y"),
    *("struve_H", "struve_L", "gamma_inc", "gamma_inc_lower", "exp_integral_e"),
}
# Their expansions are only found where the argument stays off the cut.
_EXPANDED_OFF_THE_CUT = {"log", "ln", "sqrt", "arctanh", "arccoth"}


def has_real_terms(terms: TermValues, formula: Formula, is_expanded: bool) -> bool:
    """Whether a term is real wherever it is defined or, with ``is_expanded``, from where it has an expansion."""
    head, args = formula
    if not free_symbols(formula) and head != LIST:
        return bool(acb(terms.evaluate(formula)).imag.is_zero())
    if head == SYMBOL:
        return True
    if head == SUM:
        return has_real_terms(terms, args[0], False)
    if not all(has_real_terms(terms, arg, is_expanded) for arg in args):
        return False
    # A sign that is taken apart by cases may leave a constant, which is not kept off the cut.
    is_expanded = is_expanded and not (args and has_sign_by_cases(args[0], terms.index))
    if head == POWER:
        is_off_the_cut = bool(free_symbols(args[0])) and is_expanded
        return is_off_the_cut or _is_integer(args[1]) or _is_positive(terms, args[0])
    if head in _REAL_FOR_INTEGER_ORDER and _is_integer(args[0]):
        return True
    if head in _EXPANDED_OFF_THE_CUT:
        return is_expanded and len(args) == 1
    if head in _PLACE_OF_ORDER:
        place = _PLACE_OF_ORDER[head]
        return len(args) == 1 or _is_integer(args[place]) or (is_expanded and _grows(terms, args[1 - place]))
    if head == "hypergeometric":
        excess = len(args[0].args) - len(args[1].args)
        return excess <= 0 or _is_positive(terms, add(number(int(excess == 1)), negative(args[2])))
    if head in ("legendre_P", "legendre_Q", "chebyshev_T", "chebyshev_U"):
        return _is_positive(terms, add(ONE, negative(power(args[1], 2))))
    if head in _REAL_FOR_POSITIVE_X or (head == "gamma" and len(args) == 2):
        return _is_positive(terms, args[-1])
    return head in _REAL_ON_REALS


def _is_positive(terms: TermValues, formula: Formula) -> bool:
    return not free_symbols(formula) and bool(acb(terms.evaluate(formula)).real > 0)


def _grows(terms: TermValues, formula: Formula) -> bool:
    form = linear(formula, terms.index)
    return form is not None and (whole(form[0]) or 0) > 0


def _is_integer(formula: Formula) -> bool:
    """All symbols are indices."""
    if formula.head in ("floor", "ceil") or (formula.head in (ADD, MULTIPLY) and all(map(_is_integer, formula.args))):
        return True
    form = linear(formula, min(free_symbols(formula), default=""))
    return form is not None and all(whole(own) is not None for own in form)
