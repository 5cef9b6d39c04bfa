r"""
Creative telescoping.

EXAMPLES:

The recurrence behind Apéry's proof that `\zeta(3)` is irrational::

    sage: from sage_redct import creative_telescoping
    sage: n, k = var('n k')
    sage: telescopers, certificates = creative_telescoping(binomial(n,k)^2*binomial(n+k,k)^2, k, ['Sn'])
    sage: telescopers
    [(n^3 + 6*n^2 + 12*n + 8)*Sn^2 + (-34*n^3 - 153*n^2 - 231*n - 117)*Sn + n^3 + 3*n^2 + 3*n + 1]
    sage: certificates[0].verify()
    True
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...display.lines import Displayed, Line, Math, listed
from ...display.typesetting import generator_latex
from ...errors import InputError, LimitError, UnsupportedError
from ...formulas.formula import symbol
from ...runtime.calls import integer, public_call
from ...summands.minimal_telescopers import Telescoped, find_telescopers
from ...telescoping.cyclic import CyclicRoute
from ...telescoping.system import RouteMaker, SystemRoute
from ..operators.operator import Operator
from .certificate import Certificate
from .ore_arguments import read_given

_ROUTES: dict[str, RouteMaker] = {"auto": SystemRoute, "system": SystemRoute, "cyclic": CyclicRoute}


class TelescopingResult(Displayed):
    """
    What ``creative_telescoping`` returns. It unpacks into ``telescopers, certificates``.

    - ``telescopers`` -- the reduced grevlex Gröbner basis of the telescoping ideal, by increasing leading monomial
    - ``certificates`` -- one for each telescoper, or ``None`` if none were asked for
    - ``index``, ``operators`` -- the names of the index and of the generators
    - ``is_integral`` -- whether the index is a variable of integration
    - ``is_complete`` -- false after a cut-off
    - ``dimension`` -- of the quotient by the ideal; ``None`` after a cut-off
    - ``is_minimal`` -- false if irrational constants were taken as symbols, which can hide a smaller telescoper

    EXAMPLES::

        sage: from sage_redct import creative_telescoping
        sage: n, k = var('n k')
        sage: result = creative_telescoping(binomial(n, k)^3, k); result
        Telescopers in Sn for the sum over k (dimension 2):
          (n + 2)^2*Sn^2 - (7*n^2 + 21*n + 16)*Sn - 8*(n + 1)^2
        sage: creative_telescoping(binomial(n, k)^3, k, max_order=1)
        Telescopers in Sn for the sum over k (cut off: there may be more):
          none so far
    """

    def __init__(
        self,
        index: str,
        operators: list[str],
        telescopers: list[Any],
        certificates: Any,
        dimension: int | None,
        is_minimal: bool,
        is_integral: bool = False,
    ) -> None:
        self.is_integral = is_integral
        self.index, self.operators, self.telescopers, self.certificates = index, operators, telescopers, certificates
        self.dimension, self.is_complete, self.is_minimal = dimension, dimension is not None, is_minimal

    def __iter__(self) -> Iterator[Any]:
        return iter((self.telescopers, self.certificates))

    def __getitem__(self, position: int) -> Any:
        return (self.telescopers, self.certificates)[position]

    def __len__(self) -> int:
        return 2

    def _lines(self) -> list[Line]:
        notes = [f"dimension {self.dimension}" if self.is_complete else "cut off: there may be more"]
        notes += [] if self.is_minimal else ["not proved minimal: irrational constants were taken as symbols"]
        names = listed([[Math(name, generator_latex(name))] for name in self.operators])
        over = " for the integral over " if self.is_integral else " for the sum over "
        heading = ["Telescopers", *([" in ", *names] if names else []), over, symbol(self.index)]
        rows = [["  ", T] for T in self.telescopers] or [["  none" if self.is_complete else "  none so far"]]
        return [[*heading, f" ({'; '.join(notes)}):"], *rows]


def creative_telescoping(
    summand: Any,
    index: Any,
    operators: Any = None,
    *,
    algorithm: str = "auto",
    max_order: Any = None,
    first: bool = False,
    certificates: bool = True,
    progress: Any = None,
    timeout: Any = None,
) -> TelescopingResult:
    r"""
    Compute the minimal telescopers of a summand, with their certificates.

    INPUT:

    - ``summand`` -- an expression, or a string that holds one; a list of operators, or of strings, that
      generate a D-finite ideal; or a left ideal of ore_algebra
    - ``index`` -- the variable of summation, or its name; with input from ore_algebra also ``Sk - 1``. For an
      integral over ``x`` it is the derivation ``'Dx'``, unless that is a symbol of the summand
    - ``operators`` -- names such as ``'Sn'`` (shift) and ``'Dx'`` (derivation), the largest first. Other
      symbols are constants. By default: an ideal's other generators; for an expression, a shift for each
      symbol in a discrete place and a derivation for the rest. ``[]`` asks for an indefinite sum.
      An ``OreAlgebra`` stands for its generators.
    - ``algorithm`` -- ``'system'``, ``'cyclic'`` (the paper's route) or ``'auto'``; the telescopers are the same.
      An integral has only the first
    - ``max_order`` -- find only the telescopers up to this total degree
    - ``first`` -- stop at the first telescoper
    - ``certificates`` -- if false, the result holds ``None`` in their place
    - ``progress`` -- ``True`` or ``False`` to show progress or not; by default long work shows it in a
      terminal or notebook. A function is called with the stage and the seconds spent.
    - ``timeout`` -- seconds after which to raise a ``LimitError``, with the telescopers found so far

    OUTPUT:

    A :class:`TelescopingResult`. Each telescoper ``T`` and its certificate ``G`` satisfy
    ``T(summand) = G(index + 1) - G(index)``, or for an integral ``T(summand) = dG/dx``. That is a statement about the summand: for one about
    its sum between bounds, see :func:`~sage_redct.definite_sum`. For a summand from ore_algebra the
    telescopers lie in the :func:`~sage_redct.telescoping_algebra` of the remaining generators.

    EXAMPLES::

        sage: from sage_redct import creative_telescoping
        sage: n, k, x, t = var('n k x t')
        sage: creative_telescoping(legendre_P(k, x)*t^k, k, ['Dx', 'Dt']).telescopers
        [(2*x*t - t^2 - 1)*Dt + x - t, (2*x*t - t^2 - 1)*Dx + t]

    The summand as an ideal, and an indefinite sum::

        sage: creative_telescoping(['(k + 1)*Sk + k - n', '(n + 1 - k)*Sn - n - 1'], k).telescopers
        [Sn - 2]
        sage: T, G = creative_telescoping(k*factorial(k), k, [])
        sage: T, G[0].expression()
        ([1], factorial(k))

    An integral::

        sage: creative_telescoping(exp(-t*x)*bessel_J(n, x), 'Dx', ['Sn', 'Dt'])
        Telescopers in Sn, Dt for the integral over x (dimension 2):
          n*Sn + (t^2 + 1)*Dt + t*(n + 1)
          (t^2 + 1)*Dt^2 + 3*t*Dt - (n - 1)*(n + 1)

    TESTS::

        sage: creative_telescoping(0, k, ['Sn']).telescopers
        [1]
        sage: creative_telescoping(1/(n^2 + k^2), k, ['Sn'])
        Traceback (most recent call last):
        ...
        NoTelescoperError: there is no telescoper in Sn: the pole k^2 + n^2 cannot be summed away, and Sn moves it for ever
    """
    if not isinstance(algorithm, str) or algorithm not in _ROUTES:
        raise InputError(f"algorithm must be one of {', '.join(map(repr, _ROUTES))}, not {algorithm!r}")
    bound = None if max_order is None else integer(max_order, "max_order", 0)
    found: list[Telescoped] = []
    try:
        with public_call(progress, timeout):
            given = read_given(summand, index, operators)
            if given.summand.is_integrand and algorithm == "cyclic":
                raise UnsupportedError("an integral is reduced on its system; leave out algorithm='cyclic'")
            searched, dimension = find_telescopers(given.summand, found, _ROUTES[algorithm], bound, bool(first))
            telescopers = [given.export_telescoper(Operator(*telescoper)) for telescoper, _ in found]
    except LimitError as error:
        error.telescopers = [given.export_telescoper(Operator(*telescoper)) for telescoper, _ in found]
        raise
    is_minimal = not (searched.symbols_in_use() if searched.is_integrand else searched.constants)
    shift, *names = searched.module.ring.names
    dags = [Certificate(dag.summand, dag.telescoper, dag.root, given.export_operator) for _, dag in found]
    return TelescopingResult(
        shift[1:], names, telescopers, dags if certificates else None, dimension, is_minimal, searched.is_integrand
    )
