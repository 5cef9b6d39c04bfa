"""The roots of a polynomial that have no short radicals, as a symbolic function."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from sage.misc.latex import latex
from sage.rings.complex_mpfr import ComplexField
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.function import BuiltinFunction

from ...errors import InputError


@lru_cache(maxsize=64)
def _roots(coefficients: tuple[int, ...]) -> list[Any]:
    return sorted(QQ["r"](coefficients[::-1]).roots(QQbar, multiplicities=False))


def algebraic_root(position: int, *coefficients: int) -> Any:
    """The root in ``QQbar``."""
    roots = _roots(coefficients) if any(coefficients) else []
    if not 0 <= position < len(roots):
        raise InputError(f"the polynomial has no root number {position}")
    return roots[position]


def _polynomial_latex(coefficients: list[str]) -> str:
    terms = []
    for degree, c in reversed(list(enumerate(reversed(coefficients)))):
        factor = c if c.removeprefix("-").isalnum() else rf"\left({c}\right)"
        monomial = r"\rho" * (degree > 0) + f"^{{{degree}}}" * (degree > 1)
        terms += [(factor[:-1] if degree and c in ("1", "-1") else factor) + monomial] * (c != "0")
    return " + ".join(terms).replace("+ -", "- ")


# The LaTeX of a call, from that of its arguments.
ROOT_NOTATIONS: dict[str, Callable[[list[str]], str]] = {
    "polynomial_root": lambda own: rf"\operatorname{{root}}_{{{own[0]}}}\left({_polynomial_latex(own[1:])}\right)",
    "root_power_sum": lambda own: rf"\left(\sum_{{{_polynomial_latex(own[1:])} = 0}} \rho^{{{own[0]}}}\right)",
}


class _PolynomialRoot(BuiltinFunction):
    """
    ``polynomial_root(j, c0, ..., cd)`` is root number ``j`` of ``c0*r^d + ... + cd``, whose coefficients are integers.

    The roots are counted from 0, and ordered by real and then imaginary part.

    EXAMPLES::

        sage: from sage_redct import polynomial_root
        sage: polynomial_root(0, 1, 0, 1, 1).n()
        -0.682327803828019
    """

    def __init__(self) -> None:
        super().__init__("polynomial_root", nargs=0)

    def _print_latex_(self, *args: Any) -> str:
        return ROOT_NOTATIONS["polynomial_root"]([str(latex(arg)) for arg in args] or [""])

    def _evalf_(self, *args: Any, parent: Any = None, algorithm: Any = None) -> Any:
        integers = [int(complex(arg).real) for arg in args]
        if any(n != arg or abs(n) >= 2**53 for n, arg in zip(integers, args)):
            raise InputError("the arguments of polynomial_root are integers below 2^53")
        value = ComplexField(parent.precision() if hasattr(parent, "precision") else 53)(algebraic_root(*integers))
        return value.real() if value.imag() == 0 else value

    def __reduce__(self) -> str:
        return "polynomial_root"


polynomial_root = _PolynomialRoot()
