"""Sequences that Sage has for numbers only, as symbolic functions."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from flint import fmpz
from sage.combinat.combinat import fibonacci as sages_fibonacci
from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.function import BuiltinFunction

from ..runtime.budget import limits


class _Sequence(BuiltinFunction):
    """A function that is evaluated at integers and stays as it is elsewhere."""

    def __init__(self, name: str, letter: str, term: Callable[[int], Any], **conversions: str) -> None:
        self._letter, self._term = letter, term
        super().__init__(name, nargs=1, conversions=conversions)

    def __call__(self, n: Any, **options: Any) -> Any:
        """Whatever Sage's function takes for an integer gives Sage's type of result."""
        if not options.get("hold"):
            try:
                whole = int(ZZ(n))
            except (TypeError, ValueError):
                return super().__call__(n, **options)
            limits.check("terms", abs(whole) // 64, f"the size of {self.name()}, in machine words,")
            return self._term(whole)
        return super().__call__(n, **options)

    def _eval_(self, n: Any) -> Any:
        if isinstance(n, Expression):
            if not n.is_numeric():
                return None
            n = n.pyobject()
        if n not in ZZ:
            return None
        limits.check("terms", abs(int(n)), f"the argument of {self.name()}")
        return self._term(int(n))

    def _print_latex_(self, n: Any) -> str:
        return f"{self._letter}_{{{n._latex_()}}}"

    def __reduce__(self) -> str:
        return str(self.name())


def _fibonacci(n: int) -> Any:
    return Integer(int(fmpz.fib_ui(abs(n)))) * (-1 if n < 0 and n % 2 == 0 else 1)


class _Fibonacci(_Sequence):
    """
    The Fibonacci numbers: Sage's on integers, unevaluated on symbols.

    EXAMPLES::

        sage: from sage_redct import fibonacci
        sage: n = var('n')
        sage: fibonacci(10), fibonacci(n + 1), fibonacci(n + 1).subs(n=-3)
        (55, fibonacci(n + 1), -1)
    """

    def __init__(self) -> None:
        super().__init__("fibonacci", "F", _fibonacci, sympy="fibonacci", mathematica="Fibonacci")

    def __call__(self, n: Any, algorithm: str = "pari", **options: Any) -> Any:
        value = super().__call__(n, **options)
        return value if algorithm == "pari" or isinstance(value, Expression) else sages_fibonacci(n, algorithm)

    def _maple_init_evaled_(self, n: Any) -> str:
        return f"combinat[fibonacci]({n._maple_init_()})"


class _Lucas(_Sequence):
    """
    The Lucas numbers 2, 1, 3, 4, 7, ..., unevaluated on symbols.

    EXAMPLES::

        sage: from sage_redct import lucas_number
        sage: lucas_number(4), lucas_number(var('n'))
        (7, lucas_number(n))
    """

    def __init__(self) -> None:
        super().__init__(
            "lucas_number", "L", lambda n: _fibonacci(n - 1) + _fibonacci(n + 1), sympy="lucas", mathematica="LucasL"
        )

    def _maple_init_evaled_(self, n: Any) -> str:
        return f"({(fibonacci(n - 1) + fibonacci(n + 1))._maple_init_()})"


def _catalan(n: int) -> Any:
    if n < 0:
        return QQ(-1) / 2 if n == -1 else Integer(0)
    return Integer(2 * n).binomial(n) // (n + 1)


class _Catalan(_Sequence):
    """
    The Catalan numbers: Sage's on integers, unevaluated on symbols.

    EXAMPLES::

        sage: from sage_redct import catalan_number
        sage: catalan_number(4), catalan_number(var('n'))
        (14, catalan_number(n))
    """

    def __init__(self) -> None:
        super().__init__("catalan_number", "C", _catalan, sympy="catalan", mathematica="CatalanNumber")

    def _maple_init_evaled_(self, n: Any) -> str:
        text = n._maple_init_()
        return f"(binomial(2*({text}), {text})/(({text}) + 1))"


fibonacci, lucas_number, catalan_number = _Fibonacci(), _Lucas(), _Catalan()
