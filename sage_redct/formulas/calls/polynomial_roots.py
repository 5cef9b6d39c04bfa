"""``polynomial_root(j, c0, ..., cd)``: of the roots of ``c0*r^d + ... + cd``, ordered by real and then imaginary part, number ``j`` from 0."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from sage.rings.complex_mpfr import ComplexField
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.symbolic.function import BuiltinFunction


@lru_cache(maxsize=64)
def _roots(coefficients: tuple[int, ...]) -> list[Any]:
    return sorted(QQ["r"](coefficients[::-1]).roots(QQbar, multiplicities=False))


def algebraic_root(position: int, *coefficients: int) -> Any:
    """The root in ``QQbar``."""
    roots = _roots(coefficients) if any(coefficients) else []
    if not 0 <= position < len(roots):
        raise ValueError(f"the polynomial has no root number {position}")
    return roots[position]


class _PolynomialRoot(BuiltinFunction):
    def __init__(self) -> None:
        super().__init__("polynomial_root", nargs=0, latex_name=r"\operatorname{root}")

    def _evalf_(self, *args: Any, parent: Any = None, algorithm: Any = None) -> Any:
        integers = [int(complex(arg).real) for arg in args]
        if any(n != arg or abs(n) >= 2**53 for n, arg in zip(integers, args)):
            raise ValueError("the arguments of polynomial_root are integers below 2^53")
        value = ComplexField(parent.precision() if hasattr(parent, "precision") else 53)(algebraic_root(*integers))
        return value.real() if value.imag() == 0 else value

    def __reduce__(self) -> str:
        return "polynomial_root"


polynomial_root = _PolynomialRoot()
