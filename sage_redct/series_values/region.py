"""What a value asks of the symbols, beyond the convergence of its series."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from math import ceil, floor
from typing import Any

from ..arithmetic.polynomials import Polynomial, factorisation
from ..arithmetic.rational import Rational
from ..formulas.formula import POWER, SYMBOL, call, over_gamma
from ..formulas.sage_bridge import as_formula, to_sage
from .exact.atoms import HURWITZ, Atoms, NoValueError, content, looks_negative
from .exact.logarithms import moving_part
from .exact.powers import enclosed, raised, sign
from .exact.reading import read
from .exact.writer import written

_SIGNS = {(1, False): operator.gt, (1, True): operator.ge, (-1, False): operator.lt, (-1, True): operator.le}
# The tables write entire functions by these, which have no value at 0, and by those of an order, which may have none.
_LOGARITHMIC = ("exp_integral_e1", "Ei", "cos_integral", "cosh_integral")
_OF_AN_ORDER = ("bessel_J", "bessel_I", "struve_H", "struve_L", "gamma_inc_lower")
# The logarithmic singularities of other functions, as the zeros of a polynomial in the argument.
_BRANCH_POINTS = {"log": [0, 1], "elliptic_kc": [-1, 1], "arctanh": [-1, 0, 1], "arctan": [1, 0, 1]}


class Region:
    """Forms that must be positive, each with whether it may be 0."""

    def __init__(self, atoms: Atoms, integers: tuple[str, ...]) -> None:
        self.atoms, self.integers = atoms, integers
        self._forms: list[tuple[Rational, bool]] = []
        self._excluded: list[Rational] = []
        self._at_branch_points: list[Rational] = []
        self._discs: dict[str, tuple[Any, Rational]] = {}
        self.others: list[Any] = []
        # Conditions under which the method that found the value proves that the series converges.
        self.sufficient: list[Any] | None = None

    def holds_only_integers(self, f: Rational) -> bool:
        return all(self.atoms.atoms[variable].name in self.integers for variable in f.variables())

    def may_be_an_integer(self, f: Rational) -> bool:
        """Whether a form in the integer symbols, and not a number, could have an integer value."""
        if not f.variables() or not self.holds_only_integers(f):
            return False
        constant = self.atoms.number_part(f)
        below = (f - constant).denominator
        return not below.is_constant() or int(below.leading_coefficient()) % constant.denominator == 0

    def is_function_of_integers(self, f: Rational) -> bool:
        """Whether it holds integer symbols and no others, as ``2^m`` and ``sqrt(m)`` do."""
        return set() < set(self.atoms.symbols_in(f)) <= set(self.integers)

    def keep_off_poles(self, f: Rational) -> None:
        """Keep such a function, if it is no rational one, from 0 and the negative integers."""
        if self.is_function_of_integers(f) and not self.holds_only_integers(f):
            self.others.append(to_sage(over_gamma(written(self.atoms, f))) != 0)

    def absorb(self, relations: Sequence[Any]) -> list[Any]:
        """Take over the inequalities between integers, and return the others. Branch points that those allow are left out."""
        others = []
        for relation in relations:
            kind = next((key for key, compare in _SIGNS.items() if compare is relation.operator()), None)
            if kind is not None and self.integers and set(map(str, relation.variables())) <= set(self.integers):
                form = read(self.atoms, as_formula(relation.lhs() - relation.rhs()), {}) * kind[0]
                if self.holds_only_integers(form) and form.denominator.is_constant():
                    self.require_positive(form, kind[1])
                    continue
            others.append(relation)
        if self._at_branch_points:
            known = [factor for relation in others for factor in self._nonzero_by(relation)]
            for factor in dict.fromkeys(self._at_branch_points):
                if factor not in known:
                    self._keep_nonzero(factor)
        return others

    def _nonzero_by(self, relation: Any) -> list[Rational]:
        """The factors that a relation between integers keeps from 0."""
        if relation.operator() is operator.ne and set(map(str, relation.variables())) <= set(self.integers):
            with suppress(NoValueError, ZeroDivisionError):
                return self._factors(read(self.atoms, as_formula(relation.lhs() - relation.rhs()), {}))
        return []

    def _factors(self, f: Rational) -> list[Rational]:
        """Those of the numerator that are functions of integers, and are not plainly positive."""
        factors = (Rational(p) for p, _ in factorisation(self.atoms.reduced(f).numerator)[1])
        return [own for own in factors if self.is_function_of_integers(own) and not self._is_positive(own)]

    def _is_positive(self, f: Rational) -> bool:
        """As ``n^2 + 1`` and ``2^n + 1`` are."""

        def is_never_negative(variable: int, e: int) -> bool:
            head, args, _ = self.atoms.atoms[variable]
            is_power = head == "exp" or (head == POWER and sign(self.atoms, args[0]) == 1)
            return self.holds_only_integers(args[-1]) if is_power else head == SYMBOL and not e % 2

        return self.atoms.number_part(f) > 0 and all(
            c > 0 and all(is_never_negative(variable, e) for variable, e in enumerate(exponents) if e)
            for exponents, c in f.numerator.terms()
        )

    def confine(self, z: Rational, radius: Rational) -> None:
        """Keep ``z`` inside an open disc."""
        atoms = self.atoms
        if sign(atoms, radius) != 1 or self._is_periodic(z):
            raise NoValueError
        if not atoms.is_constant(z):
            scale = atoms(abs(content(z)))
            inside, bound = z / content(z), radius / scale
            if inside.denominator.is_one() and len(inside.numerator) == len(inside.variables()) == 1:
                bound = raised(atoms, bound, Fraction(1, int(inside.numerator.total_degree())))
                inside = atoms.field.generator(min(inside.variables()))
            size = to_sage(call("abs", written(atoms, inside)))
            old = self._discs.setdefault(str(size), (size, bound))[1]
            if (gap := sign(atoms, bound - old)) is None:
                raise NoValueError
            self._discs[str(size)] = (size, bound if gap < 0 else old)
        elif not abs(enclosed(atoms, z)) < enclosed(atoms, radius).real:
            raise NoValueError

    def _is_periodic(self, f: Rational) -> bool:
        """Whether it moves only by signs such as ``(-1)^n``, so that a disc may hold none of its values."""
        moving = (v for v in f.variables() if not self.atoms.is_constant(self.atoms.field.generator(v)))
        signs = (head == POWER and args[0] == -1 for head, args, _ in (self.atoms.atoms[v] for v in moving))
        return self.is_function_of_integers(f) and all(signs)

    def exclude(self, f: Rational) -> None:
        self._excluded.append(f)

    def exclude_zeros(self, p: Polynomial) -> None:
        """Leave out the integers at which a divisor vanishes."""
        for factor, _ in factorisation(p)[1] if self.integers else ():
            form = Rational(factor)
            if self.holds_only_integers(form) and (
                factor.total_degree() > 1 or self.may_be_an_integer(form / content(moving_part(self.atoms, form)))
            ):
                self.exclude(form)

    def _keep_nonzero(self, f: Rational) -> None:
        """As ``exclude_zeros``, also where the integers stand under a root or a function."""
        self.exclude_zeros(f.numerator)
        for factor in (Rational(p) for p, _ in factorisation(f.numerator)[1]):
            head, args, _ = self.atoms.atoms[min(factor.variables())]
            if len(factor.numerator) == 1 and head in (POWER, "exp", "gamma"):
                if head == POWER:
                    self._keep_nonzero(args[0])
            elif self.is_function_of_integers(factor) and not self.holds_only_integers(factor):
                self.others.append(to_sage(written(self.atoms, factor)) != 0)

    def _is_singular_at_zero(self, head: str, args: Sequence[Rational]) -> bool:
        """Whether a function may be, in its last argument."""
        if head not in _OF_AN_ORDER:
            return head in _LOGARITHMIC
        is_whole = head.startswith("bessel") and args[0].denominator.is_one() and self.holds_only_integers(args[0])
        return not is_whole and sign(self.atoms, args[0]) not in (0, 1)

    def keep_defined(self, value: Rational) -> None:
        """Leave out the integers at which a value has a pole, since nobody calls those isolated."""
        atoms = self.atoms
        # A power of 0 counts even if it has left the value: a factor 0 may have met its pole.
        for atom, (base, exponent) in atoms.with_head(POWER):
            is_whole = self.is_function_of_integers(exponent)
            if not base and (is_whole or not atom.variables() <= value.variables()):
                self.require_positive(exponent, closed=is_whole)
        if not self.integers:
            return
        self.exclude_zeros(value.denominator)
        if any(self._is_at_integers(variable, ("sin", "cos")) for variable in Rational(value.denominator).variables()):
            raise NoValueError
        for variable in value.variables():
            head, args, _ = atoms.atoms[variable]
            if self._is_at_integers(variable, ("cot", "tan")):
                raise NoValueError
            if self._is_singular_at_zero(head, args):
                self._keep_nonzero(args[-1])
            if head == POWER and not atoms.is_constant(args[1]) and value.denominator.degrees()[variable] > 0:
                self._keep_nonzero(args[0])
            if head in _BRANCH_POINTS:
                self._at_branch_points += self._factors(atoms.horner(list(map(atoms, _BRANCH_POINTS[head])), args[0]))
            if head in ("zeta", "hurwitz_zeta", "zetaderiv") and self.may_be_an_integer(s := args[head == "zetaderiv"]):
                self.exclude(s - 1)
            if head == "hypergeometric":
                risky = atoms.atoms[min(args[1].variables())].args
            else:
                is_above = head == "gamma" and value.numerator.degrees()[variable] > 0
                risky = args[-1:] if is_above or head == HURWITZ else args[:1] if head == "gamma_inc_lower" else ()
            for a in filter(self.may_be_an_integer, risky):
                if looks_negative(moving_part(atoms, a)) and all(a != f for f, _ in self._forms):
                    raise NoValueError
                self.require_positive(a)

    def _is_at_integers(self, variable: int, heads: tuple[str, ...]) -> bool:
        head, args, _ = self.atoms.atoms[variable]
        return (
            head in heads and self.holds_only_integers(args[0] / self.atoms.pi) and not self.atoms.is_constant(args[0])
        )

    def require_positive(self, f: Rational, closed: bool = False) -> None:
        if not self.atoms.is_constant(f):
            self._forms.append((f, closed))
        elif sign(self.atoms, f) not in ((0, 1) if closed else (1,)):
            raise NoValueError

    def relations(self) -> list[Any]:
        """Sage's relations, solved for the symbol where there is one, and with no bound beside a stronger one."""
        atoms, bounds = self.atoms, dict[tuple[Rational, int], tuple[Rational, bool]]()
        for top in filter(self.may_be_an_integer, atoms.mirrored_tops):
            self.require_positive(top + 1)
        for f, closed in self._forms:
            moving = moving_part(atoms, f)
            scale = atoms(abs(content(moving)))
            left, side = moving / scale, 1
            for variable in moving.variables():
                if atoms.atoms[variable].head == SYMBOL:
                    slope = moving / atoms.field.generator(variable)
                    if known := sign(atoms, slope):
                        left, side, scale = moving / slope, known, slope
            bound = (moving - f) / scale
            is_integer = any(left == atoms.find(SYMBOL, name=name) for name in self.integers)
            if is_integer and (value := bound.as_fraction()) is not None:
                bound, closed = atoms(side * (ceil(side * value) if closed else floor(side * value) + 1)), True
                while any(not (zero / (left - bound)).variables() for zero in self._excluded):
                    bound += side
            old, was_closed = bounds.get((left, side), (bound, closed))
            gap = sign(atoms, (bound - old) * side)
            if gap is None:
                raise NoValueError
            bounds[left, side] = (bound, closed) if gap > 0 else (old, was_closed and (closed or gap < 0))
        for (left, side), (bound, _) in bounds.items():
            if side > 0 and (left, -1) in bounds and sign(atoms, bounds[left, -1][0] - bound) in (0, -1):
                raise NoValueError
        unequal = []
        for f in dict.fromkeys(self._excluded):
            moving = moving_part(atoms, f)
            left, point = moving / content(moving), (moving - f) / content(moving)
            gaps = ((sign(atoms, bounds[left, side][0] - point), side) for side in (1, -1) if (left, side) in bounds)
            if not any(gap == side for gap, side in gaps):
                unequal.append(to_sage(written(atoms, left)) != to_sage(written(atoms, point)))
        return (
            [
                _SIGNS[side, closed](to_sage(written(atoms, left)), to_sage(written(atoms, bound)))
                for (left, side), (bound, closed) in bounds.items()
            ]
            + unequal
            + [size < to_sage(written(atoms, bound)) for size, bound in self._discs.values()]
            + self.others
        )
