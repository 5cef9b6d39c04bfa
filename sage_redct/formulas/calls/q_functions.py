"""The q-analogues that Sage has for integers only, as symbolic functions."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from math import prod
from typing import Any

from sage.rings.infinity import Infinity, unsigned_infinity
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.symbolic.expression import Expression
from sage.symbolic.function import BuiltinFunction
from sage.symbolic.operators import add_vararg
from sage.symbolic.ring import SR

from ...errors import InputError
from ...runtime.budget import limits
from ..sizes import check_q_binomial, check_q_product

# The guard bits of an infinite product in floating point.
_GUARD_BITS = 40


def _sages(name: str) -> Callable[..., Any]:
    from sage.combinat import q_analogues  # It is slow to import.

    return getattr(q_analogues, name)


def _is_number(value: Any) -> bool:
    return not isinstance(value, Expression) or bool(value.is_numeric())


def _integer(value: Any) -> int | None:
    if isinstance(value, Expression):
        if not value.is_numeric():
            return None
        value = value.pyobject()
    return int(ZZ(value)) if value in ZZ else None


def _fraction(value: Any) -> Fraction | None:
    value = value.pyobject() if isinstance(value, Expression) and value.is_numeric() else value
    return (
        Fraction(int(value.numerator()), int(value.denominator())) if isinstance(value, (Integer, Rational)) else None
    )


def _symbolic(value: Any) -> Any:
    """Sage would evaluate a text."""
    if not isinstance(value, str):
        with suppress(TypeError):
            return SR(value)
    raise InputError(f"a q-function takes expressions, not a value of type {type(value).__name__}")


def _at(polynomial: Any, q: Any, shift: int = 0) -> Any:
    """A polynomial times ``q^shift`` at any base, a root of unity included."""
    if not _is_number(q):
        return add_vararg(SR(0), *(c * q ** ZZ(e + shift) for e, c in polynomial.dict().items()))
    q = q.pyobject() if isinstance(q, Expression) else q
    value = ZZ(polynomial) if polynomial in ZZ else polynomial(q)
    return value * q ** ZZ(shift) if shift else value


class _QFunction(BuiltinFunction):
    """The first ``counts`` arguments are integers, and the last one is the base."""

    def __init__(self, name: str, counts: int, nargs: int) -> None:
        self._counts = counts
        super().__init__(name, nargs=nargs)

    def _call(self, arguments: tuple[Any, ...], q: Any, hold: bool, **options: Any) -> Any:
        is_symbolic = any(isinstance(x, Expression) for x in (*arguments, q)) or arguments[0] is Infinity
        if hold or is_symbolic:
            return BuiltinFunction.__call__(
                self, *map(_symbolic, (*arguments, SR.var("q") if q is None else q)), hold=hold
            )
        # With Python's integers Sage's functions fail, or give floats.
        return self._at_integers(*(ZZ(x) if isinstance(x, int) else x for x in (*arguments, q)), **options)

    def _at_integers(self, *arguments: Any, **options: Any) -> Any:
        return _sages(self.name())(*arguments, **options)

    def _eval_(self, *arguments: Any) -> Any:
        counts = [_integer(x) for x in arguments[: self._counts]]
        if None in counts:
            return None
        limits.check("degree", abs(counts[-1] or 0), f"an argument of {self.name()}")
        return self._value(*counts, *arguments[self._counts :])

    def _evalf_(self, *arguments: Any, **_: Any) -> Any:
        if (value := self._eval_(*arguments)) is None:
            raise TypeError(f"{self.name()} has values at integers only")
        return value

    def __reduce__(self) -> str:
        return str(self.name())


class _QInt(_QFunction):
    r"""
    The q-integer ``(1 - q^n)/(1 - q)``: Sage's on integers, unevaluated on symbols.

    EXAMPLES::

        sage: from sage_redct import q_int
        sage: n, q = var('n q')
        sage: q_int(3), q_int(n, q), q_int(n, q).subs(n=-2)
        (q^2 + q + 1, q_int(n, q), -1/q - 1/q^2)
    """

    def __init__(self) -> None:
        super().__init__("q_int", 1, 2)

    def __call__(self, n: Any, q: Any = None, *, hold: bool = False) -> Any:
        return self._call((n,), q, hold)

    def _eval_(self, n: Any, q: Any) -> Any:
        if _is_number(n) and _integer(n) is None:
            return n if SR(q - 1).is_trivial_zero() else (1 - SR(q) ** n) / (1 - q)
        return super()._eval_(n, q)

    def _value(self, n: int, q: Any) -> Any:
        return _at(_sages("q_int")(n), q) if n >= 0 else _at(-_sages("q_int")(-n), q, n)

    def _print_latex_(self, n: Any, q: Any) -> str:
        return rf"\left[{n._latex_()}\right]_{{{q._latex_()}}}"


class _QFactorial(_QFunction):
    r"""
    The product of the q-integers up to ``n``: Sage's on integers, unevaluated on symbols.

    In an expression it has a pole at a negative integer, whose reciprocal is 0.

    EXAMPLES::

        sage: from sage_redct import q_factorial
        sage: n, q = var('n q')
        sage: q_factorial(3), (1/q_factorial(n, q)).subs(n=-1)
        (q^3 + 2*q^2 + 2*q + 1, 0)
    """

    def __init__(self) -> None:
        super().__init__("q_factorial", 1, 2)

    def __call__(self, n: Any, q: Any = None, *, hold: bool = False) -> Any:
        return self._call((n,), q, hold)

    def _value(self, n: int, q: Any) -> Any:
        check_q_product(max(n, 0), _fraction(q), "a q-factorial")
        return unsigned_infinity if n < 0 else prod((q_int._value(j, q) for j in range(2, n + 1)), start=ZZ(1))

    def _print_latex_(self, n: Any, q: Any) -> str:
        return q_int._print_latex_(n, q) + "!"


class _QBinomial(_QFunction):
    r"""
    The Gaussian binomial coefficient: Sage's on integers, unevaluated on symbols.

    EXAMPLES::

        sage: from sage_redct import q_binomial
        sage: n, k, q = var('n k q')
        sage: q_binomial(4, 2), q_binomial(n, k, q).subs(n=4, k=2, q=-1)
        (q^4 + q^3 + 2*q^2 + q + 1, 2)
        sage: print(latex(q_binomial(n, k, q^2)))
        \left[{n \atop k}\right]_{q^{2}}
    """

    def __init__(self) -> None:
        super().__init__("q_binomial", 2, 3)

    def __call__(self, n: Any, k: Any, q: Any = None, algorithm: str = "auto", *, hold: bool = False) -> Any:
        return self._call((n, k), q, hold, algorithm=algorithm)

    def _eval_(self, n: Any, k: Any, q: Any) -> Any:
        if (count := _integer(k)) is not None and _is_number(n) and _integer(n) is None:
            limits.check("degree", count, "an argument of q_binomial")
            return prod((q_int._eval_(n - j, q) / q_int._value(j + 1, q) for j in range(count)), start=ZZ(count >= 0))
        return super()._eval_(n, k, q)

    def _value(self, n: int, k: int, q: Any) -> Any:
        check_q_binomial(max(k, 0) * (n - k if n >= 0 else -n), _is_number(q))
        if n < 0 <= k:
            return _at((-1) ** k * _sages("q_binomial")(k - n - 1, k), q, k * n - k * (k - 1) // 2)
        return _at(_sages("q_binomial")(n, k), q)

    def _print_latex_(self, n: Any, k: Any, q: Any) -> str:
        return rf"\left[{{{n._latex_()} \atop {k._latex_()}}}\right]_{{{q._latex_()}}}"


class _QPochhammer(_QFunction):
    r"""
    The product ``(a; q)_n`` of ``1 - a*q^j`` for ``0 <= j < n``: Sage's on integers, unevaluated on symbols.

    The length may be negative, or ``oo`` if ``abs(q) < 1``. In an expression, a symbol of negative length has a pole
    where Sage's divides by zero, and the reciprocal of that is 0.

    EXAMPLES::

        sage: from sage_redct import q_pochhammer
        sage: n, a, q = var('n a q')
        sage: q_pochhammer(n, a, q).subs(n=2)
        (a*q - 1)*(a - 1)
        sage: print(latex(q_pochhammer(n, a, q)))
        \left(a; q\right)_{n}
        sage: q_pochhammer(oo, 1/2, 1/2).n()
        0.288788095086602
    """

    def __init__(self) -> None:
        super().__init__("q_pochhammer", 1, 3)

    def __call__(self, n: Any, a: Any, q: Any = None, *, hold: bool = False) -> Any:
        return self._call((n, a), q, hold)

    def _at_integers(self, *arguments: Any, **options: Any) -> Any:
        n, a, q = arguments
        if n not in ZZ or n >= 0:
            return super()._at_integers(n, a, q)
        q = ZZ["q"].gen() if q is None else q
        return 1 / super()._at_integers(-n, a / q**-n, q)  # Sage 9.5 has the wrong powers of q at negative lengths.

    def _value(self, n: int, a: Any, q: Any) -> Any:
        if (base := _fraction(q)) is not None:  # with a symbol it stays a product
            check_q_product(n, base, "a q-Pochhammer symbol")
        factors = [1 - a * q ** ZZ(j) for j in range(min(n, 0), max(n, 0))]
        if n >= 0:
            return prod(factors, start=ZZ(1))
        return unsigned_infinity if any(SR(f).is_trivial_zero() for f in factors) else 1 / prod(factors)

    def _evalf_(self, n: Any, a: Any, q: Any, parent: Any = None, **_: Any) -> Any:
        if not SR(n).is_positive_infinity():
            return super()._evalf_(n, a, q)
        from sage.rings.complex_mpfr import ComplexField

        bits = parent.precision() if hasattr(parent, "precision") else 53
        term, base = map(ComplexField(bits + _GUARD_BITS), (a, q))
        if not abs(base) < 1:
            raise ValueError("an infinite q-Pochhammer symbol needs abs(q) < 1")
        value, count = term.parent().one(), 0
        while abs(term) * 2 ** (bits + 8) > 1 - abs(base):
            limits.check("terms", count := count + 1, "the number of factors of an infinite product")
            value, term = value * (1 - term), term * base
        rounded = ComplexField(bits)(value)
        return rounded if rounded.imag() else rounded.real()

    def _print_latex_(self, n: Any, a: Any, q: Any) -> str:
        length = r"\infty" if SR(n).is_positive_infinity() else n._latex_()
        return rf"\left({a._latex_()}; {q._latex_()}\right)_{{{length}}}"


q_int, q_factorial, q_binomial, q_pochhammer = _QInt(), _QFactorial(), _QBinomial(), _QPochhammer()
Q_FUNCTIONS = {str(function.name()): function for function in (q_int, q_factorial, q_binomial, q_pochhammer)}
