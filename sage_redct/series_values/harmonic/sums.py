"""Series of a rational function times a power and harmonic numbers, or their finite parts."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from math import comb, factorial

from ...arithmetic.rational import Rational
from ...runtime.budget import checkpoint, limits
from ..exact.atoms import HALF, INDEX, Atoms, NoValueError, in_index
from ..exact.logarithms import bernoulli_at, logarithm, polylogarithm
from ..exact.powers import any_root
from ..exact.reading import evaluated
from ..rational.poles import degree_of, factors_in_index, offset, poles, polynomial_part
from ..rational.rational_terms import antidifference, rational_sum
from ..region import Region
from ..terms import Shape
from .relations import TO_HALF, Polylogarithm, reductions
from .words import Combination, Nested, Word, as_integral, multiplied, stuffle, substituted

# The largest weights for which relations are sought, by whether signs alternate and whether the argument is 1.
_MOST_WEIGHT = {(False, True): 10, (True, True): 6, (False, False): 7, (True, False): 4}
_HARMONIC = ((1, 1),)


def by_parts(atoms: Atoms, shape: Shape, f: Rational) -> tuple[Shape, Rational] | None:
    """Rational terms with the same sum as a polynomial times a power and one harmonic number at any offset."""
    (factor, *others), z = shape.factors, shape.ratio(atoms)
    side, s, a = factor.args
    if others or z * z == 1 or polynomial_part(f) != f or (2 * a).as_integer() is not None:
        return None
    moved = -z * antidifference(atoms, z, f).shifted(INDEX) / (atoms.k + a) ** (s.as_integer() or 0)
    return Shape(shape.modulus * side, shape.angle), atoms.reduced(moved)


class HarmonicSums:
    """Adds up such series. Each becomes a combination of iterated integrals, and only the total has to reduce."""

    def __init__(self, atoms: Atoms, region: Region) -> None:
        self.atoms, self.region = atoms, region
        self._known = atoms.zero
        self._integrals: dict[tuple[Rational, Word], Rational] = defaultdict(lambda: atoms.zero)
        self._harmonic = atoms.atom("euler_gamma")

    def add(self, shape: Shape, f: Rational) -> None:
        atoms, z = self.atoms, shape.ratio(self.atoms)
        offsets = [factor.args[2] for factor in shape.factors] + [offset(p) for p, _ in factors_in_index(f.denominator)]
        fractions = [None if a is None else a.as_fraction() for a in offsets]
        if any(a is None or a.denominator > 2 for a in fractions):
            raise NoValueError
        is_doubled = any(a and a.denominator == 2 for a in fractions)
        words: Combination = {(): 1}
        for factor in shape.factors:
            side, s = (arg.as_integer() or 0 for arg in factor.args[:2])
            if is_doubled and side == -1:
                raise NoValueError
            halves = {((s, 1),): 2 ** (s - 1), ((s, -1),): 2 ** (s - 1) * (1 if factor.args[2] == 1 else -1)}
            words = multiplied(stuffle, words, halves if is_doubled else {((s, side),): side})
        self._harmonic = atoms.atom("euler_gamma")
        if not is_doubled:
            ratios = [z]
        elif z * z == 1 and polynomial_part(f):
            raise NoValueError
        else:  # the terms of even index in a series that runs twice as far
            f, w = atoms.field.substitute(f, {INDEX: atoms.k / 2}) / 2, any_root(atoms, z, 2)
            ratios = [w, -w]
            self._harmonic += logarithm(atoms, atoms(2))
        for ratio in ratios:
            for nested, c in words.items():
                self._add(ratio, nested, f * c, is_doubled)

    def _add(self, z: Rational, nested: Nested, f: Rational, is_doubled: bool) -> None:
        """The series of ``f*z^k`` times a nested sum up to ``k``."""
        atoms, k = self.atoms, self.atoms.k
        checkpoint()
        if not nested:
            self._known += rational_sum(atoms, self.region, Shape(z, atoms.zero), f)
            if z == 1 and is_doubled:
                self._known += logarithm(atoms, atoms(2)) * sum(
                    (c for _, s, c in poles(atoms, f) if s == 1), atoms.zero
                )
            return
        # What is moved from the nested sum to its differences.
        moved = atoms.zero
        if p := polynomial_part(f):
            q = antidifference(atoms, z, p)
            moved += z * q.shifted(INDEX)
            if z * z == 1 and any(side == -1 for _, side in nested):
                raise NoValueError
            if z == 1:
                far = self._expansion(nested, degree_of(q))
                self._known += sum(
                    (c * far[j, 0] for j, c in enumerate(in_index(q.numerator)) if c), atoms.zero
                ) / Rational(q.denominator)
        for a, s, c in poles(atoms, f):
            distance = a.as_integer()
            if distance is None or distance < 1:
                raise NoValueError
            limits.check("degree", distance, "the distance between two poles")
            for j in range(distance, 1, -1):
                moved, c = moved + c / (k + j) ** s, atoms.reduced(c / z)
            self._add_limit(z, ((s, 1), *nested), atoms.reduced(c / z))
        if moved := atoms.reduced(moved):
            s, side = nested[0]
            self._add(z * side, nested[1:], -moved * side / (k + 1) ** s, is_doubled)

    def _add_limit(self, z: Rational, nested: Nested, c: Rational) -> None:
        """A nested sum up to infinity, with ``z^n`` for its largest ``n``."""
        if z == -1 or (z != 1 and any(known == -z for known, _ in self._integrals)):
            z, nested = -z, ((nested[0][0], -nested[0][1]), *nested[1:])
        if not nested:
            self._known += c
        elif z == 1 and nested[:1] == _HARMONIC:
            others = dict(stuffle(_HARMONIC, nested[1:]))
            c /= others.pop(nested)
            self._add_limit(z, nested[1:], c * self._harmonic)
            for other, count in others.items():
                self._add_limit(z, other, -c * count)
        elif z == HALF and -1 not in as_integral(nested):
            for word, count in substituted(as_integral(nested), TO_HALF).items():
                self._integrals[self.atoms.one, word] += c * count
        else:
            self._integrals[z, as_integral(nested)] += c

    def _expansion(self, nested: Nested, order: int) -> dict[tuple[int, int], Rational]:
        """The coefficients of ``log(N)^p/N^j`` in a nested sum up to ``N``, by the formula of Euler and Maclaurin."""
        atoms = self.atoms
        total: dict[tuple[int, int], Rational] = defaultdict(lambda: atoms.zero)
        own = HarmonicSums(atoms, self.region)
        own._add_limit(atoms.one, nested, atoms.one)
        total[0, 0] = own.value()
        if not nested:
            return total
        s = nested[0][0]
        pending = [
            (j + s + i, p, 0, c * ((-1) ** i * comb(s + i - 1, i)))
            for (j, p), c in self._expansion(nested[1:], order).items()
            for i in range(order + 2 - j - s)
        ]
        for j, p, _, c in pending:  # the integrals
            if j == 1:
                total[0, p + 1] += c / (p + 1)
            for i in range((p + 1) * (j > 1)):
                total[j - 1, p - i] -= c * Fraction(factorial(p) // factorial(p - i), (j - 1) ** (i + 1))
        while pending:  # the derivatives
            j, p, n, c = pending.pop()
            if j <= order and c:
                total[j, p] += c * bernoulli_at(atoms, n + 1, atoms.zero) / factorial(n + 1)
                pending += [(j + 1, p, n + 1, -c * j), (j + 1, p - 1, n + 1, c * p)]
        return total

    def _polylogarithm(self, s: int, z: Rational) -> Rational:
        """At ``I`` and ``-I`` by residue classes, and a dilogarithm also where its functional equations lead there."""
        atoms = self.atoms
        if s > 1 and atoms.is_constant(z) and atoms.parts(z)[1]:
            if atoms.is_zero(z * z + 1):
                return z * rational_sum(
                    atoms, self.region, Shape(atoms.parts(z)[1], atoms.pi / 2), 1 / (atoms.k + 1) ** s
                )
            for image, rest in (("1 - z", "pi^2/6 - log(z)*log(1 - z)"), ("z/(z - 1)", "-log(1 - z)^2/2")):
                if s == 2 and atoms.is_zero((w := evaluated(atoms, image, z=z)) ** 2 + 1):
                    return evaluated(atoms, rest, z=z) - self._polylogarithm(2, w)
        return polylogarithm(atoms, s, z)

    def value(self) -> Rational:
        atoms, total = self.atoms, self._known
        integrals = {key: value for key, c in self._integrals.items() if (value := atoms.reduced(c))}
        alternating = {(z, len(word)) for z, word in integrals if -1 in word}
        reduced: dict[tuple[Rational, Word | tuple[Polylogarithm, ...]], Rational] = defaultdict(lambda: atoms.zero)
        for (z, word), c in integrals.items():
            kind = ((z, len(word)) in alternating, z == 1)
            if len(word) > _MOST_WEIGHT[kind]:
                raise NoValueError
            for part, share in reductions(len(word), *kind).get(word, {word: Fraction(1)}).items():
                reduced[z, part] += c * share
        for (z, part), c in reduced.items():
            if c := atoms.reduced(c):
                for factor in part:
                    if not isinstance(factor, Polylogarithm):
                        raise NoValueError
                    c *= self._polylogarithm(factor.order, evaluated(atoms, factor.argument, z=z))
                total += c
        return atoms.reduced(total)
