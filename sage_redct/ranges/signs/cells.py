"""
The regions of a sum, which decide the signs of integer-linear forms and record what that relies on.

The outermost region has the integer parameters, all large. Inside it, a *cell* adds the index of one
sum, running between two bounds that grow apart. A form has one sign in the interior of a cell, or else the
cell must be split. Each answer holds once the cell gives up a margin at its ends and the parameters
meet finitely many conditions.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from math import comb, floor
from typing import Any

from ...arithmetic.polynomials import Polynomial, coefficients, degree, leading_coefficient, polynomial_key, shifted
from ...arithmetic.rational import Rational
from ...errors import NotDFiniteError, UnsupportedError
from ...normal_form.regions import Region, linear_split
from ...normal_form.terms import FactorError
from .integer_zeros import factors_with_integer_zeros


class SplitError(Exception):
    """A form changes its sign inside a cell."""

    def __init__(self, cell: Cell, form: Polynomial) -> None:
        super().__init__()
        self.cell, self.form = cell, form


class ResidueError(Exception):
    """The answer depends on the residue of a variable."""

    def __init__(self, variable: int, modulus: int) -> None:
        super().__init__()
        self.variable, self.modulus = variable, modulus


def slope(form: Polynomial, variable: int) -> int:
    return int(form.derivative(variable).leading_coefficient())


def constant(form: Polynomial) -> int:
    return int(form[(0,) * form.context().nvars()])


class SumRegion(Region, ABC):
    """Its four primitives take polynomials in the integer variables."""

    decides_signs = True

    @abstractmethod
    def trend(self, form: Polynomial) -> int:
        """The sign of a linear form far inside the region, or 0 for a constant. It records nothing."""

    @abstractmethod
    def require(self, form: Polynomial) -> None:
        """Rely on ``form >= 0``, for a form whose trend is positive."""

    @abstractmethod
    def avoid(self, irreducible: Polynomial) -> None:
        """Rely on ``irreducible != 0``."""

    @abstractmethod
    def is_positive(self, p: Polynomial) -> bool:
        """Whether ``p > 0`` is proved. The caller may rely on a yes."""

    def is_natural(self, f: Rational) -> bool:
        form = f.numerator
        if form.is_constant():
            return bool(form.leading_coefficient() >= 0)
        if form.total_degree() > 1:
            raise FactorError(NotDFiniteError, "has an integer argument that is not linear")
        answer = self.trend(form) > 0
        self.require(form if answer else -form - 1)
        return answer

    def require_nonzero(self, p: Polynomial) -> None:
        for factor in factors_with_integer_zeros(p, self.integers):
            self.avoid(factor)

    def require_whole_steps(self, f: Rational) -> None:
        if not f.denominator.is_one() and f.variables() <= self.integers and (split := linear_split(f, self.integers)):
            for variable, step in split[0].items():
                if step.denominator > 1:
                    raise ResidueError(variable, step.denominator)

    def floor(self, f: Rational) -> Rational:
        split = linear_split(f, self.integers)
        if split is None or (rest := split[1].as_fraction()) is None:
            raise FactorError(
                UnsupportedError,
                "needs an argument that is linear in the integer variables, with rational coefficients",
            )
        self.require_whole_steps(f)
        return f - rest + floor(rest)


class Parameters(SumRegion):
    """
    The integer parameters, each much larger than the next, and the last one large.

    ``far`` is above them all, and stands for an infinite bound: it tends to infinity, so it meets every condition.
    The other conditions collect in ``inequalities`` (at least 0) and ``exceptions`` (not 0).
    """

    def __init__(self, integers: frozenset[int], order: Sequence[int], far: int) -> None:
        super().__init__(integers)
        self._order, self._far = [far, *order], far
        self._least: dict[Hashable, Polynomial] = {}
        self._exceptions: dict[Hashable, Polynomial] = {}

    @property
    def inequalities(self) -> list[Polynomial]:
        return list(self._least.values())

    @property
    def exceptions(self) -> list[Polynomial]:
        return list(self._exceptions.values())

    def trend(self, form: Polynomial) -> int:
        steps = (slope(form, variable) for variable in self._order)
        return next((1 if step > 0 else -1 for step in steps if step), 0)

    def require(self, form: Polynomial) -> None:
        if not slope(form, self._far):
            content, linear = (form - constant(form)).primitive()
            tight, key = linear + constant(form) // content, polynomial_key(linear)
            if key not in self._least or constant(tight) < constant(self._least[key]):
                self._least[key] = tight

    def avoid(self, irreducible: Polynomial) -> None:
        if degree(irreducible, self._far) <= 0:
            self._exceptions[polynomial_key(irreducible)] = irreducible

    def is_positive(self, p: Polynomial) -> bool:
        if degree(p, self._far) > 0:
            return self.is_positive(leading_coefficient(p, self._far))
        if p.is_constant():
            return bool(p.leading_coefficient() > 0)
        used = [variable for variable in self._order if degree(p, variable) > 0]
        for least in [*range(8), *(2**j for j in range(3, 16))]:
            moved = p
            for variable in used:
                moved = shifted(moved, variable, least)
            if constant(moved) > 0 and min(moved.coeffs()) > 0:
                for variable in used:
                    self.require(p.context().gen(variable) - least)
                return True
        return False


class Cell(SumRegion):
    """A region with one more index. Its answers hold from ``lower + margins[0]`` to ``upper - margins[1]``."""

    def __init__(self, parent: SumRegion, index: int, lower: Polynomial, upper: Polynomial) -> None:
        super().__init__(parent.integers)
        self.parent, self.index, self.ends, self.margins = parent, index, (lower, upper), [0, 0]

    def _at(self, form: Polynomial, end: int) -> Polynomial:
        return form + slope(form, self.index) * (self.ends[end] - form.context().gen(self.index))

    def trend(self, form: Polynomial) -> int:
        if not slope(form, self.index):
            return self.parent.trend(form)
        low, high = (self.parent.trend(self._at(form, end)) for end in (0, 1))
        if low * high < 0:
            raise SplitError(self, form)
        return low or high

    def require(self, form: Polynomial) -> None:
        step = slope(form, self.index)
        least = self._at(form, step < 0)
        if least.is_constant():
            self.margins[step < 0] = max(self.margins[step < 0], -(constant(least) // abs(step)))
        else:
            self.parent.require(least)

    def avoid(self, irreducible: Polynomial) -> None:
        if degree(irreducible, self.index) <= 0:
            self.parent.avoid(irreducible)
        elif irreducible.total_degree() == 1:
            self.require(self.trend(irreducible) * irreducible - 1)
        elif not (self.is_positive(irreducible) or self.is_positive(-irreducible)):
            raise FactorError(
                UnsupportedError, "leads to a denominator that is not integer-linear and may vanish in the range"
            )

    def is_positive(self, p: Polynomial) -> bool:
        """By the signs of the coefficients in the Bernstein basis of the range."""
        top = degree(p, self.index)
        if top <= 0:
            return self.parent.is_positive(p)
        for margin in (0, 1, 2, 4, 8, 16):
            lower, upper, images = self.ends[0] + margin, self.ends[1] - margin, list(p.context().gens())
            images[self.index] = lower + (upper - lower) * images[self.index]
            powers = coefficients(p.compose(*images), self.index)
            bernstein = [sum(comb(top - j, i - j) * c for j, c in enumerate(powers[: i + 1])) for i in range(top + 1)]
            if all(self.parent.is_positive(b) for b in [bernstein[0], bernstein[-1], *filter(None, bernstein[1:-1])]):
                self.margins = [max(own, margin) for own in self.margins]
                return True
        return False


class Recording(SumRegion):
    """Another region, with a record of what it was asked. A result holds in any region that gives the same answers."""

    def __init__(self, parent: SumRegion) -> None:
        super().__init__(parent.integers)
        self._parent = parent
        self._record: dict[tuple[str, Hashable], tuple[Polynomial, Any]] = {}

    def _ask(self, question: str, p: Polynomial) -> Any:
        key = (question, polynomial_key(p))
        if key not in self._record:
            self._record[key] = (p, getattr(self._parent, question)(p))
        return self._record[key][1]

    def trend(self, form: Polynomial) -> int:
        return int(self._ask("trend", form))

    def require(self, form: Polynomial) -> None:
        self._ask("require", form)

    def avoid(self, irreducible: Polynomial) -> None:
        self._ask("avoid", irreducible)

    def is_positive(self, p: Polynomial) -> bool:
        return bool(self._ask("is_positive", p))

    def replays_in(self, region: SumRegion) -> bool:
        return all(getattr(region, question)(p) == answer for (question, _), (p, answer) in self._record.items())
