"""
Special functions as atoms.

Calls of a function whose arguments differ by integers are written in the basis of the first one met,
or through the values at an anchor, by steps of the contiguity relations.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from math import floor

from ..arithmetic.linear.matrices import Matrix
from ..arithmetic.rational import Rational
from ..errors import NotDFiniteError, UndefinedSumError, UnsupportedError
from ..formulas.formula import Formula, add, call, folded, multiply, number, replaced
from ..functions.rules import SpecialFunction
from ..runtime.budget import checkpoint, limits
from .algebra import Algebra
from .gammas import Singular
from .q_analogues.pochhammers import power_of
from .rational_writer import RationalWriter
from .regions import constant_term, linear_split
from .symbols import simplified
from .terms import Atom, FactorError, Replacements, Terms, scaled, total

Arguments = tuple[Rational, ...]
# Reads a formula, given the values of its symbols.
Read = Callable[[Formula, Mapping[str, Rational]], Terms]


class _NoPathError(Exception):
    """A step between two calls is singular or leaves the domain."""


class Special(Atom):
    """One element of the basis of a function at some arguments."""

    def __init__(self, family: Family, arguments: Arguments, component: int) -> None:
        self.family, self.arguments, self.component = family, arguments, component
        self.variables = frozenset().union(*(argument.variables() for argument in arguments))

    def substituted(self, algebra: Algebra, replacements: Replacements) -> Terms:
        return self.family.basis(tuple(algebra.field.substitute(a, replacements) for a in self.arguments))[
            self.component
        ]

    def derivative(self, algebra: Algebra, variable: int) -> Terms:
        family, parts = self.family, []
        for parameter, matrix in family.rules.rates.items():
            if slope := algebra.field.derivative(self.arguments[parameter], variable):
                basis = family.atoms(self.arguments)
                parts.append(
                    scaled(family.applied([matrix[self.component]], basis, self.arguments, self.arguments)[0], slope)
                )
        return total(parts)

    def formula(self, algebra: Algebra) -> Formula:
        writer = RationalWriter(algebra.field, algebra.symbols)
        return add(
            *(
                multiply(writer.factored(c), written)
                for c, written in self.family.written(self.arguments, self.component)
            )
        )


class Family:
    """The calls of one special function in one algebra."""

    def __init__(self, algebra: Algebra, function: SpecialFunction, read: Read) -> None:
        self.algebra, self.function, self.rules, self._read = algebra, function, function.rules, read
        self._discrete = sorted({parameter for parameter, _ in self.rules.steps})
        self._origins: dict[Arguments, list[Arguments]] = {}
        self._constant_values: dict[Arguments, list[Terms]] = {}
        self._at_one: Family | None = None

    def forget_values(self) -> None:
        self._constant_values.clear()
        if self._at_one is not None:
            self._at_one.forget_values()

    def read(self, text: str, arguments: Arguments) -> Terms:
        """A formula of the table entry at some arguments."""
        return self._read(self.function.formula(text), dict(zip(self.function.parameters, arguments)))

    def _rational(self, text: str, arguments: Arguments) -> Rational:
        return self.algebra.as_rational(self.read(text, arguments), "")

    def check(self, arguments: Arguments) -> None:
        """Refuse arguments under which the function is not D-finite."""
        algebra = self.algebra
        for parameter, (name, argument) in enumerate(zip(self.function.parameters, arguments)):
            if argument.variables() & algebra.shifted:
                if parameter not in self._discrete:
                    raise FactorError(
                        NotDFiniteError,
                        f"satisfies no recurrence in its argument {name}, which holds a shifted variable",
                    )
                if linear_split(argument, algebra.shifted) is None:
                    raise FactorError(
                        NotDFiniteError, f"needs its argument {name} to be linear in the shifted variables"
                    )
            is_differentiated = any(algebra.field.derivative(argument, x) for x in algebra.differentiated)
            if is_differentiated and parameter not in self.rules.rates:
                raise FactorError(NotDFiniteError, f"satisfies no differential equation in its argument {name}")
            fixed = self.function.fixed
            if (
                fixed
                and (is_differentiated or argument.variables() & algebra.shifted)
                and self._fixed(arguments) is None
            ):
                raise FactorError(NotDFiniteError, f"is only D-finite where its argument {fixed} is a fixed integer")

    def _fixed(self, arguments: Arguments) -> int | None:
        fixed = self.function.fixed
        return arguments[self.function.parameters.index(fixed)].as_integer() if fixed else None

    def atoms(self, arguments: Arguments) -> list[Terms]:
        make = self.algebra.atom
        return [
            self.algebra.single(make((self, arguments, i), partial(Special, self, arguments, i)))
            for i in range(self.rules.rank)
        ]

    def basis(self, arguments: Arguments) -> list[Terms]:
        """The basis at any arguments, in normal form."""
        if arguments in self._constant_values:
            return self._constant_values[arguments]
        function, fixed = self.function, self._fixed(arguments)
        if function.elementary and fixed is not None and fixed <= 0:
            limits.check("order", -fixed, f"the size of the argument {function.fixed} of {function.name}")
            return [self.read(function.elementary(fixed), arguments)]
        if function.at_one and arguments[-1] == 1:
            self._at_one = self._at_one or Family(self.algebra, function.at_one, self._read)
            return self._at_one.basis(arguments)
        for parameter in self._discrete:
            self.algebra.region.require_whole_steps(arguments[parameter])
        if not self._obeys_relations(arguments):
            if any(argument.variables() & self.algebra.shifted for argument in arguments):
                raise FactorError(
                    UnsupportedError,
                    f"calls {function.name} at 1, where it must terminate if the sums of its upper and of its "
                    f"lower parameters differ by an integer",
                )
            return self.atoms(arguments)
        if not self._in_domain(arguments):
            return self._outside_domain(arguments)
        for origin, values in self._anchors(arguments):
            self._refuse_removable_pole(arguments)
            try:
                return self._transported(origin, values, arguments)
            except _NoPathError:
                continue
        kind = tuple(a - floor(constant_term(a)) if i in self._discrete else a for i, a in enumerate(arguments))
        origins = self._origins.setdefault(kind, [])
        for origin in origins:
            if (basis := self.based_on(origin, arguments)) is not None:
                return basis
        if len(origins) > 1 and any(argument.variables() & self.algebra.shifted for argument in arguments):
            raise FactorError(
                UnsupportedError, f"calls {self.function.name} at arguments where its recurrence is singular"
            )
        origins.append(arguments)
        return self.atoms(arguments)

    def _refuse_removable_pole(self, arguments: Arguments) -> None:
        """``sin(x)/x`` divides by zero at 0, where ``spherical_bessel_J(0, x)`` is 1."""
        bound, name = self.function.finite_at_zero, self.function.name
        if bound and not arguments[-1] and (self._rational(bound, arguments).as_integer() or 0) >= 0:
            raise FactorError(UnsupportedError, f"calls {name} at 0, where its relations are singular")

    def based_on(self, origin: Arguments, arguments: Arguments) -> list[Terms] | None:
        """The basis at some arguments through the atoms at others, whole steps away, unless a step is singular."""
        try:
            return self._transported(origin, partial(self.atoms, origin), arguments)
        except _NoPathError:
            return None

    def respelt(self, origin: Arguments, arguments: Arguments) -> list[Terms] | None:
        """As ``based_on``, for display: the normal forms of constants stay as they are."""
        known, self._constant_values = self._constant_values, {}
        try:
            return self.based_on(origin, arguments)
        finally:
            self._constant_values = known

    def _obeys_relations(self, arguments: Arguments) -> bool:
        if self.function.excess is None:
            return True
        region, excess = self.algebra.region, self._rational(self.function.excess, arguments)
        region.require_whole_steps(excess)
        if not region.is_integer(excess) or (not region.decides_signs and excess.variables()):
            return True
        return any(
            region.is_natural(-a) if region.decides_signs else a.numerator.leading_coefficient() <= 0
            for a in self._whole_tops(arguments)
        )

    def _in_domain(self, arguments: Arguments) -> bool:
        region = self.algebra.region
        bounds = (self._rational(text, arguments) for text in self.function.domain)
        outside = (bound for bound in bounds if region.is_integer(bound) and not region.is_natural(bound))
        return all(self._ends_before(bound, arguments) for bound in outside) and self._obeys_relations(arguments)

    def _whole_tops(self, arguments: Arguments) -> Iterator[Rational]:
        tops = (self._rational(name, arguments) for name in self.function.terminating)
        return filter(self.algebra.region.is_integer, tops)

    def _ends_before(self, bound: Rational, arguments: Arguments) -> bool:
        """Whether a series ends before the pole of its lower parameter ``bound + 1``, and so is continuous in it."""
        region, tops = self.algebra.region, list(self._whole_tops(arguments))
        if not region.decides_signs:  # a series of fixed length must end in time at every value of the index
            tops = [a for a in tops if not a.variables() and region.is_natural(-a)] or tops
        return any(region.is_natural(-a) and region.is_natural(a - bound - 1) for a in tops)

    def _outside_domain(self, arguments: Arguments) -> list[Terms]:
        function = self.function
        if function.reflected:
            return self.basis(tuple(self._rational(text, arguments) for text in function.reflected))
        kind = UndefinedSumError if function.undefined_outside else UnsupportedError
        bounds = ", ".join(f"{text} >= 0" for text in function.domain)
        error = FactorError(kind, f"calls {function.signature()} at integers outside {bounds}")
        if function.refused_outside:
            raise error
        return [
            self.algebra.single(self.algebra.atom(("outside", function, arguments), lambda: Singular(error)))
        ] * self.rules.rank

    def _anchors(self, arguments: Arguments) -> Iterator[tuple[Arguments, Callable[[], list[Terms]]]]:
        """The points with known values that lie whole steps away."""
        region = self.algebra.region
        for anchor in self.function.anchors:
            given = zip(self.function.parameters, arguments)
            origin = tuple(self._rational(anchor.at[name], arguments) if name in anchor.at else a for name, a in given)
            distances = [(a - b).as_integer() for a, b in zip(arguments, origin)]
            if any(distance is None or (distance and i not in self._discrete) for i, distance in enumerate(distances)):
                continue
            if all(
                region.is_integer(a := self._rational(name, arguments)) and region.is_natural(a)
                for name in anchor.natural
            ):
                yield (
                    origin,
                    partial(lambda texts, point: [self.read(text, point) for text in texts], anchor.values, origin),
                )

    def _transported(self, origin: Arguments, values: Callable[[], list[Terms]], target: Arguments) -> list[Terms]:
        if not self._in_domain(origin):
            raise _NoPathError
        for order in (self._discrete, self._discrete[::-1])[: max(len(self._discrete), 1)]:
            try:
                return self._along(self._path(origin, target, order), values)
            except ZeroDivisionError:
                continue
        raise _NoPathError

    def _path(self, origin: Arguments, target: Arguments, order: list[int]) -> list[tuple[Arguments, int, int]]:
        """The points from the target back to the origin or to a known value, each with the step that leads to it."""
        path, point = [], target
        for parameter in order:
            distance = (target[parameter] - origin[parameter]).as_integer() or 0
            limits.check("shift", abs(distance), f"the distance between two arguments of {self.function.name}")
            direction = 1 if distance > 0 else -1
            for _ in range(abs(distance)):
                if point in self._constant_values:
                    break
                path.append((point, parameter, direction))
                point = (*point[:parameter], point[parameter] - direction, *point[parameter + 1 :])
        return [*path, (point, -1, 0)]

    def _along(self, path: list[tuple[Arguments, int, int]], first: Callable[[], list[Terms]]) -> list[Terms]:
        point = path[-1][0]
        values, work = self._constant_values.get(point) or first(), 0
        if not any(argument.variables() & self.algebra.shifted for argument in point):
            self._constant_values[point] = values
        for following, parameter, direction in reversed(path[:-1]):
            checkpoint()
            if (parameter, direction) not in self.rules.steps or not self._in_domain(following):
                raise ZeroDivisionError
            lower = point if direction > 0 else following
            for divisor in self.rules.divisors:
                self.algebra.require_nonzero(self.algebra.evaluate(divisor, self._images(lower)).numerator)
            values, point = self.applied(self.rules.steps[parameter, direction], values, point, lower), following
            work += sum(c.size() for terms in values for c in terms.values())
            limits.check("terms", work, f"the number of terms on the way between two arguments of {self.function.name}")
            if not any(argument.variables() & self.algebra.shifted for argument in point):
                self._constant_values[point] = values
        return values

    def _images(self, arguments: Arguments) -> list[Rational]:
        """The values of the variables of the rules: the parameters, the source, and any powers of a base."""
        field, own = self.algebra.field, self.rules.field
        images = [*arguments, field.zero]
        if own.q:
            base = field.compose(own.q_power(own.one), [*images, *[field.zero] * len(own.q.powers)])
            images += [power_of(self.algebra, base, arguments[own.q.exponents[y]]) for y in sorted(own.q.exponents)]
        return images

    def applied(
        self, matrix: Matrix, basis: list[Terms], arguments: Arguments, source_arguments: Arguments
    ) -> list[Terms]:
        """Rows of the rules, at some arguments, times the basis and the source."""
        images = self._images(arguments)
        rows = [[self.algebra.evaluate(entry, images) if entry else entry for entry in row] for row in matrix]
        source = self.read(self.function.source, source_arguments) if self.function.source else {}
        return [total(scaled(terms, c) for terms, c in zip([*basis, source], row)) for row in rows]

    def written(self, arguments: Arguments, component: int) -> list[tuple[Rational, Formula]]:
        """An element of the basis as a combination of formulas that Sage knows."""
        function, field, writer = (
            self.function,
            self.algebra.field,
            RationalWriter(self.algebra.field, self.algebra.symbols),
        )
        values = {name: writer.expanded(argument) for name, argument in zip(function.parameters, arguments)}

        def neighbour(parameter: int, step: int) -> Formula:
            moved = [writer.expanded(a + step * (i == parameter)) for i, a in enumerate(arguments)]
            return call(
                function.name, *(moved[:1] if function.name == "harmonic_number" and arguments[1] == 1 else moved)
            )

        if function.basis:
            return [(field.one, folded(replaced(function.formula(function.basis[component]), values)))]
        if not component:
            return [(field.one, neighbour(0, 0))]
        # The first discrete parameter, raised: either the basis itself, or a combination of it to solve.
        try:
            row = [field.compose(c, self._images(arguments)) for c in self.rules.steps[0, 1][0]]
        except ZeroDivisionError:
            row = [field.zero] * 3
        if self.rules.rank > 2 or row == [field.zero, field.one, field.zero]:
            return [(field.one, neighbour(0, component))]
        if not simplified(row[1], self.algebra.symbols):
            raise UnsupportedError(f"cannot write the derivative of {neighbour(0, 0)} through {function.name}")
        source = folded(replaced(function.formula(function.source), values)) if function.source else number(0)
        pairs = [(field.one, neighbour(0, 1)), (-row[0], neighbour(0, 0)), (-row[2], source)]
        return [(c / row[1], formula) for c, formula in pairs if c]
