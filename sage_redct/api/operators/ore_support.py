"""The optional package ore_algebra: recognising its objects, and loading the modules that import it."""

from __future__ import annotations

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

from ...errors import UnsupportedError

INSTALLATION = "https://github.com/mkauers/ore_algebra#installation"


def _is_instance(value: Any, module: str, name: str) -> bool:
    # Whoever holds such an object has imported its module.
    loaded = sys.modules.get("ore_algebra." + module)
    return loaded is not None and isinstance(value, getattr(loaded, name))


def is_ore_operator(value: Any) -> bool:
    return _is_instance(value, "ore_operator", "OreOperator")


def is_ore_ideal(value: Any) -> bool:
    return _is_instance(value, "ideal", "OreLeftIdeal")


def is_ore_algebra(value: Any) -> bool:
    return _is_instance(value, "ore_algebra", "OreAlgebra_generic")


def ore_classes() -> ModuleType:
    """The module of our subclasses, or an error that says how to get ore_algebra."""
    try:
        import_module("ore_algebra")
    except ImportError as error:
        raise UnsupportedError(
            f"this call needs the package ore_algebra, which cannot be imported ({error}); see {INSTALLATION}"
        ) from None
    return import_module(".ore_classes", __package__)


def telescoping_algebra(ring: Any, *generators: Any, names: Any = ()) -> Any:
    """
    Return an ``OreAlgebra`` whose operators have ``lagrange_adjoint``, ``bilinear_concomitant`` and ``canonical_form``.

    INPUT:

    - ``ring`` -- a polynomial ring over the integers or the rationals, a tower of such, or a fraction field of one
    - ``generators`` -- names such as ``'Sn'`` and ``'Dx'``

    The base of the algebra is the fraction field of ``ring``. Over a smaller ring, a product with a fraction
    would leave the algebra and lose the methods.

    EXAMPLES::

        sage: from sage_redct import telescoping_algebra  # optional - ore_algebra
        sage: R.<n> = ZZ[]  # optional - ore_algebra
        sage: A.<Sn> = telescoping_algebra(R)  # optional - ore_algebra
        sage: (1/n*Sn - 1).lagrange_adjoint()  # optional - ore_algebra
        1/(n - 1)*Sn^-1 - 1
    """
    return ore_classes().named_algebra(ring, generators or names)


def extend(operator: Any) -> Any:
    """
    Return an operator of ore_algebra as an element of the :func:`telescoping_algebra` with the same generators.

    EXAMPLES::

        sage: from ore_algebra import OreAlgebra  # optional - ore_algebra
        sage: from sage_redct import extend  # optional - ore_algebra
        sage: R.<n> = ZZ[]  # optional - ore_algebra
        sage: A.<Sn> = OreAlgebra(R)  # optional - ore_algebra
        sage: L = extend(Sn - n - 1)  # optional - ore_algebra
        sage: L.canonical_form(n^2), L.to_list([1], 5)  # optional - ore_algebra
        (-1, [1, 1, 2, 6, 24])
    """
    return ore_classes().extended(operator)
