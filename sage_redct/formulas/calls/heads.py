"""
Which function the head of a formula means.

A name of Sage's or of this package means that function. Any other name goes to the first function that is met
with it. Every further function has a head of its own: its name, which alone is printed, and a mark.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from typing import Any
from zlib import crc32

import sage.functions.all as sage_functions
from sage.arith.misc import falling_factorial, rising_factorial
from sage.combinat.combinat import bernoulli_polynomial
from sage.functions.other import symbolic_product, symbolic_sum
from sage.misc.lazy_import import LazyImport
from sage.symbolic.expression import symbol_table
from sage.symbolic.function import BuiltinFunction, Function, SymbolicFunction, sfunctions_funcs
from sage.symbolic.function_factory import function_factory

from ..formula import INTEGRAL, MARK, PRODUCT, SUM, function_name
from ..sage_functions import catalan_number, fibonacci, lucas_number
from .discrete_polynomials import MISSING_IN_SAGE
from .held_integral import held_integral
from .integer_functions import INTEGER_FUNCTIONS, integer_function
from .polynomial_roots import polynomial_root
from .q_functions import Q_FUNCTIONS

# Plain Python functions, which pass their arguments on to a symbolic one.
_DISPATCHERS = {"airy_ai", "airy_bi", "gamma", "hurwitz_zeta", "log", "psi"}
# The functions that are not found by their name among Sage's symbolic ones.
_NAMED: dict[str, Any] = {
    **Q_FUNCTIONS,
    **MISSING_IN_SAGE,
    "fibonacci": fibonacci,
    "lucas_number": lucas_number,
    "catalan_number": catalan_number,
    "rising_factorial": rising_factorial,
    "falling_factorial": falling_factorial,
    "bernoulli_polynomial": bernoulli_polynomial,
    "polynomial_root": polynomial_root,
    "ln": sage_functions.log,
    "abs": sage_functions.abs_symbolic,
    "min": sage_functions.min_symbolic,
    "max": sage_functions.max_symbolic,
    SUM: symbolic_sum,
    INTEGRAL: held_integral,
    PRODUCT: symbolic_product,
}
# Heads that have a meaning in a formula, and no function in Sage.
_RESERVED = {
    "derivative",
    "sqrt",
    "oo",
    "I",
    "pi",
    "euler_gamma",
    "golden_ratio",
    "catalan",
    "khinchin",
    "glaisher",
    "mertens",
    "twinprime",
}

# By head: the functions met in input, and those defined by their relations.
_met: dict[str, Any] = {}
_defined: set[str] = set()


def _sages_own(name: str) -> Any:
    """Sage's symbolic function of this name, or ``None``."""
    known = getattr(sage_functions, name, None)
    if isinstance(known, LazyImport):
        known = known._get_object()
    return known if isinstance(known, Function) or name in _DISPATCHERS else None


def _is_reserved(name: str) -> bool:
    is_plain = name.isidentifier() and not name.startswith(("_", "q_")) and name not in _RESERVED
    return not is_plain or name in _NAMED or name in INTEGER_FUNCTIONS or _sages_own(name) is not None


def is_formal(head: str) -> bool:
    """Whether a head is that of a user's function."""
    if head in _met:
        return _is_users(_met[head])
    return MARK in head or not _is_reserved(head)


def _is_users(function: Any) -> bool:
    package = type(function).__module__.partition(".")[0]
    return not isinstance(function, BuiltinFunction) or package not in ("sage", "sage_redct")


def _formal(name: str, **options: Any) -> Any:
    """A new formal function, which does not take the name from another in Sage's parser."""
    before = symbol_table["functions"].get(name)
    function = function_factory(name, **options)
    if before is not None:
        symbol_table["functions"][name] = before
    return function


def _mark(function: Any) -> str:
    """What tells a function from others of its name, the same in every session. The plain one has the empty mark."""
    hooks = [getattr(function, f"_{hook}_", None) for hook in sfunctions_funcs]
    codes = [hook.__code__.co_code for hook in filter(None, hooks) if hasattr(hook, "__code__")]
    traits = (function.number_of_arguments(), Function._latex_(function), codes)
    is_plain = isinstance(function, SymbolicFunction) and traits == (0, function.name(), [])
    return "" if is_plain else format(crc32(repr(traits).encode()), "x")


def head_of(function: Any, argument_count: int) -> str:
    """The head for a call of one of Sage's symbolic functions, or of a user's."""
    name = str(function.name())
    if not _is_users(function):
        if name == "gamma" and argument_count == 2:
            return "gamma_inc"
        if _met.get(name, function) == function or _sages_own(name) is not None:
            if name not in _NAMED and name not in INTEGER_FUNCTIONS and _sages_own(name) is None:
                _met[name] = function
            return name
    is_free = argument_count and (name in _defined or not _is_reserved(name))  # with no argument it is a constant
    if is_free and _met.setdefault(name, function) == function:
        return name
    heads = (name + MARK + _mark(function) + "+" * i for i in count())
    return next(head for head in heads if _met.setdefault(head, function) == function)


def head_in_text(name: str, argument_count: int) -> str:
    """What a text means by a name: a function of Sage's or a defined one, or else the user's latest of that name."""
    if (name, argument_count) == ("gamma", 2):
        return "gamma_inc"
    if name in _defined or _is_reserved(name):
        return name
    latest = symbol_table["functions"].get(name)
    return head_of(latest, argument_count) if isinstance(latest, Function) else name


def sage_function(head: str) -> Any:
    """The function that a head means; a formal one, if it is not known."""
    if head in _met:
        return _met[head]
    if head in INTEGER_FUNCTIONS:
        return integer_function(head)
    known = _NAMED[head] if head in _NAMED else _sages_own(head)
    if known is not None:
        return known
    name = function_name(head)
    if head in (name, name + MARK):
        return _formal(name)
    # A function from a saved result. Sage tells formal functions of one name apart by their LaTeX.
    namesakes = sum(function_name(other) == name for other in _met)
    return _met.setdefault(head, _formal(name, latex_name=rf"{{\rm {name}}}" + "{}" * namesakes))


def define_function(name: str, evaluate: Callable[..., Any]) -> Any:
    """Sage's function of this name, or else a new one. ``evaluate`` gives its values, or ``None`` to leave a call as it is."""
    if _sages_own(name) is None:
        _met[name] = function_factory(name, eval_func=lambda _, *arguments: evaluate(*arguments))
        _defined.add(name)
    return sage_function(name)
