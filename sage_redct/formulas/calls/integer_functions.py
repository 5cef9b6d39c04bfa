"""Sage's functions of integers that raise on a symbol, such as the Stirling numbers, as symbolic functions."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from importlib import import_module
from math import factorial, gcd, isqrt, lcm, prod
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mat, fmpz
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.symbolic.expression import symbol_table
from sage.symbolic.function import BuiltinFunction
from sage.symbolic.ring import SR

from ...errors import LimitError
from ...runtime.budget import limits
from .polynomial_roots import ROOT_NOTATIONS

_MOST_BITS_TO_FACTOR = 160


class _Entry(NamedTuple):
    """``value`` takes Python integers, ``counts`` many of them. ``limit`` refuses those that would take too long."""

    value: Callable[..., Any]
    counts: range
    limit: Callable[[str, int], None] | None = None


def _linear(name: str, size: int) -> None:
    limits.check("terms", size, f"the argument of {name}")


def _steep(name: str, size: int) -> None:
    limits.check("shift", size, f"the argument of {name}")


def _factored(name: str, size: int) -> None:
    if size.bit_length() > _MOST_BITS_TO_FACTOR:
        raise LimitError(f"{name} would have to factor a number of {size.bit_length()} bits")


def _sages(module: str, name: str) -> Callable[..., Any]:
    return lambda *args: getattr(import_module(f"sage.{module}"), name)(*map(ZZ, args))


def _arithmetic(name: str) -> Callable[..., Any]:
    return _sages("arith.misc", name)


def _combinatorial(name: str) -> Callable[..., Any]:
    return _sages("combinat.combinat", name)


def _natural(n: int) -> int:
    if n < 0:
        raise ValueError("the argument must not be negative")
    return n


def _stirling(signed: Callable[[int, int], Any]) -> Callable[[int, int], int]:
    return lambda n, k: 0 if k > n or k < 0 <= n else abs(int(signed(_natural(n), k)))


def _bernoulli(n: int) -> Any:
    value = fmpq.bernoulli(_natural(n))
    return QQ((int(value.p), int(value.q)))


def _multifactorial(n: int, step: int) -> Any:
    """``n*(n - step)*...``, continued to negative ``n`` by its recurrence."""
    if step < 1:
        raise ValueError("the step must be positive")
    if n >= 0:
        return ZZ(n).multifactorial(step)
    return 1 / QQ(prod(range(n + step, 1, step)))


def _multinomial(*parts: int) -> int:
    return factorial(sum(parts)) // prod(map(factorial, parts))


def _carmichael_lambda(n: int) -> int:
    if n < 1:
        raise ValueError("the argument must be positive")
    return lcm(*(int(p ** (e - 1) * (p - 1)) // (2 if p == 2 and e > 2 else 1) for p, e in fmpz(n).factor()))


def _lucas_sequence(n: int, p: int, q: int, start: tuple[int, int]) -> Any:
    """The term ``n`` of ``u(j + 2) = p*u(j + 1) - q*u(j)``. Sage asks GAP, which not every installation has."""
    if n < 0 and not q:
        raise ValueError("the index must not be negative if the last argument is 0")
    value = (fmpq_mat([[0, 1], [-q, p]]) ** n * fmpq_mat(2, 1, start))[0, 0]
    return QQ((int(value.p), int(value.q)))


def _root_power_sum(n: int, *coefficients: int) -> Any:
    """The trace of ``r^n`` modulo the polynomial."""
    if not coefficients[0] or (n < 0 and not coefficients[-1]):
        raise ValueError("the first coefficient must not be 0, nor the last one for a negative exponent")
    polynomial = QQ["r"](coefficients[::-1] if n >= 0 else coefficients).monic()
    ring = polynomial.parent().quotient(polynomial)
    return (ring.gen() ** abs(n)).trace()


_ONE, _TWO, _THREE, _ONE_OR_TWO, _SEVERAL = range(1, 2), range(2, 3), range(3, 4), range(1, 3), range(2, 100)

INTEGER_FUNCTIONS = {
    "stirling_number1": _Entry(_stirling(fmpz.stirling_s1), _TWO, _steep),
    "stirling_number2": _Entry(_stirling(fmpz.stirling_s2), _TWO, _steep),
    "eulerian_number": _Entry(_combinatorial("eulerian_number"), _TWO, _steep),
    "bernoulli": _Entry(_bernoulli, _ONE, _steep),
    "euler_number": _Entry(lambda n: int(fmpz.euler_number(_natural(n))), _ONE, _steep),
    "bell_number": _Entry(lambda n: int(fmpz.bell_number(_natural(n))), _ONE, _steep),
    "number_of_partitions": _Entry(lambda n: int(fmpz(_natural(n)).partitions_p()), _ONE, _linear),
    "subfactorial": _Entry(_arithmetic("subfactorial"), _ONE, _steep),
    "multifactorial": _Entry(_multifactorial, _TWO, _linear),
    "multinomial": _Entry(_multinomial, _SEVERAL, _linear),
    "lucas_number1": _Entry(lambda n, p, q: _lucas_sequence(n, p, q, (0, 1)), _THREE, _linear),
    "lucas_number2": _Entry(lambda n, p, q: _lucas_sequence(n, p, q, (2, p)), _THREE, _linear),
    "root_power_sum": _Entry(_root_power_sum, range(3, 100), _linear),
    "euler_phi": _Entry(lambda n: int(fmpz(n).euler_phi()) if n > 0 else 0, _ONE, _factored),
    "moebius": _Entry(lambda n: int(fmpz(abs(n)).moebius_mu()), _ONE, _factored),
    "sigma": _Entry(_arithmetic("sigma"), _ONE_OR_TWO, _factored),
    "number_of_divisors": _Entry(_arithmetic("number_of_divisors"), _ONE, _factored),
    "radical": _Entry(_arithmetic("radical"), _ONE, _factored),
    "carmichael_lambda": _Entry(_carmichael_lambda, _ONE, _factored),
    "dedekind_psi": _Entry(_arithmetic("dedekind_psi"), _ONE, _factored),
    "nth_prime": _Entry(_arithmetic("nth_prime"), _ONE, _linear),
    "next_prime": _Entry(_arithmetic("next_prime"), _ONE, _factored),
    "previous_prime": _Entry(_arithmetic("previous_prime"), _ONE, _factored),
    "is_prime": _Entry(lambda n: int(n > 1 and fmpz(n).is_prime()), _ONE, _factored),
    "is_squarefree": _Entry(lambda n: abs(int(fmpz(abs(n)).moebius_mu())), _ONE, _factored),
    "is_square": _Entry(lambda n: int(n >= 0 and isqrt(n) ** 2 == n), _ONE),
    "isqrt": _Entry(isqrt, _ONE),
    "gcd": _Entry(gcd, _SEVERAL),
    "lcm": _Entry(lcm, _SEVERAL),
    "mod": _Entry(lambda a, m: a % abs(m) if m else a, _TWO),
    "valuation": _Entry(_arithmetic("valuation"), _TWO),
    "kronecker_symbol": _Entry(_arithmetic("kronecker_symbol"), _TWO),
    "jacobi_symbol": _Entry(_arithmetic("jacobi_symbol"), _TWO),
    "legendre_symbol": _Entry(_arithmetic("legendre_symbol"), _TWO, _factored),
}


def _integer(value: Any) -> int | None:
    value = SR(value)
    return int(ZZ(value.pyobject())) if value.is_numeric() and value.pyobject() in ZZ else None


class _IntegerFunction(BuiltinFunction):
    def __init__(self, name: str) -> None:
        before = symbol_table["functions"].get(name)
        super().__init__(name, nargs=0)
        if before is not None:
            symbol_table["functions"][name] = before

    def __call__(self, *args: Any, **options: Any) -> Any:
        return super().__call__(*args, **options | {"dont_call_method_on_arg": True})

    def _eval_(self, *args: Any) -> Any:
        name = self.name()
        entry, integers = INTEGER_FUNCTIONS[name], [n for n in map(_integer, args) if n is not None]
        if len(integers) < len(args) or len(args) not in entry.counts:
            return None
        if entry.limit:
            entry.limit(name, max(map(abs, integers)))
        return QQ(entry.value(*integers))

    def _print_latex_(self, *args: Any) -> str:
        shown, name = [SR(arg)._latex_() for arg in args], self.name()
        if name in ("stirling_number1", "stirling_number2") and len(args) == 2:
            left, right = ("[", "]") if name.endswith("1") else (r"\{", r"\}")
            return rf"\left{left}{{{shown[0]} \atop {shown[1]}}}\right{right}"
        if name == "root_power_sum" and len(args) > 2:
            return ROOT_NOTATIONS[name](shown)
        if name == "bernoulli" and len(args) == 1:
            return f"B_{{{shown[0]}}}"
        return r"\operatorname{{{}}}\left({}\right)".format(name.replace("_", r"\_"), ", ".join(shown))

    def __reduce__(self) -> tuple[Any, tuple[str]]:
        return integer_function, (self.name(),)


@cache
def integer_function(name: str) -> Any:
    """The symbolic function that has Sage's values at integers, and stays as it is elsewhere."""
    return _IntegerFunction(name)


root_power_sum = integer_function("root_power_sum")
root_power_sum.__doc__ = """
    ``root_power_sum(n, c0, ..., cd)`` is the sum of ``r^n`` over the roots of ``c0*r^d + ... + cd``.

    EXAMPLES::

        sage: from sage_redct import root_power_sum
        sage: root_power_sum(var('n'), 1, -1, -1).subs(n=10)
        123
    """
