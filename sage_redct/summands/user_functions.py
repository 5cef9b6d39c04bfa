"""Functions that a user defines by their relations."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from ..arithmetic.rational import Field
from ..errors import InputError, UnsupportedError
from ..formulas.formula import Formula, add, brief, call, free_symbols, number, symbol
from ..functions.rules import Anchor, Rules, SpecialFunction, with_inverses
from ..modules.groebner import Quotient, quotient
from ..modules.kinds import Shift
from ..modules.monomials import Exponents
from .summand import read_operators

Point = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class DefinedFunction(SpecialFunction):
    """A function whose rules come from a Gröbner basis. Its parameters end with the constants that its definition names."""

    ideal: Quotient | None = None

    @cached_property
    def rules(self) -> Rules:
        assert self.ideal is not None
        module, q = self.ideal.module, self.ideal.module.field.q
        field = Field([*self.parameters, "", *(module.field.names[y] for y in (q.exponents if q else ()))])
        steps, rates = {}, {}
        for generator, matrix in zip(module.ring.generators, module.matrices):
            rows = [[*(field.convert(c, module.field) for c in row), field.zero] for row in matrix]
            if isinstance(generator, Shift):
                steps[field.position(generator.name[1:]), 1] = rows
            else:
                rates[field.position(generator.name[1:])] = rows
        divisors = frozenset(field.convert(c, module.field) for c in self.ideal.divisors if c.variables())
        return Rules(field, module.rank, with_inverses(field, steps), rates, divisors)


def defined_function(
    name: str,
    variables: Sequence[str],
    relations: Sequence[Formula],
    generators: Mapping[str, str],
    values: Mapping[Point, Formula],
) -> DefinedFunction:
    """``generators`` maps each spelling of a generator to its name, and ``values`` go by the values of the shifted variables."""
    names = sorted(
        set(generators.values()), key=lambda generator: (generator[0] == "S", variables.index(generator[1:]))
    )
    # With the derivations largest, the basis consists of shifts wherever it can.
    ring, operators, reader = read_operators(relations, names, generators)
    for own in reader.algebra.symbols:
        if not (ring.field.q and own.variable in ring.field.q.exponents):
            raise UnsupportedError(f"the relations of {name} hold {brief(own.formula)}; they must be rational")
    if any(generator[0] == "Q" for generator in names):
        raise UnsupportedError(f"the relations of {name} can hold shifts and derivations only")
    ideal = quotient(ring, operators)
    if not ideal.staircase:
        raise InputError(f"the relations of {name} contradict each other: only 0 satisfies them")
    constants = [*reader.algebra.names, *sorted(set().union(*map(free_symbols, values.values())))]
    parameters = list(dict.fromkeys([*variables, *constants]))
    shifted = [variable for variable in variables if "S" + variable in names]

    def element(monomial: Exponents) -> Formula:
        steps = dict(zip(names, monomial))
        value = call(name, *(add(symbol(x), number(steps.get("S" + x, 0))) for x in variables))
        orders = [number(steps.get("D" + x, 0)) for x in variables]
        return call("derivative", value, *orders) if any(order.args[0] for order in orders) else value

    offsets = [tuple(dict(zip(names, monomial))["S" + x] for x in shifted) for monomial in ideal.staircase]
    if values and any(steps for monomial in ideal.staircase for g, steps in zip(names, monomial) if g[0] == "D"):
        raise UnsupportedError(
            f"values of {name} at integers do not determine it, since its relations leave a derivative free"
        )
    function = DefinedFunction(
        name,
        parameters,
        [str(relation) for relation in relations],
        basis=[str(element(monomial)) for monomial in ideal.staircase],
        anchors=_anchors(name, shifted, offsets, values),
        domain=[f"{x} - ({min(point[i] for point in values)})" for i, x in enumerate(shifted) if values],
        undefined_outside=True,
        ideal=ideal,
    )
    # Their text would lose which function, or whether a symbol or a constant, a name means.
    function._formulas.update({repr(value): value for value in values.values()})
    return function


def _anchors(name: str, shifted: list[str], offsets: list[Point], values: Mapping[Point, Formula]) -> list[Anchor]:
    """One anchor for each point at which the whole basis is given."""
    anchors = []
    for point in sorted(values):
        needed = [tuple(a + b for a, b in zip(point, offset)) for offset in offsets]
        if all(other in values for other in needed):
            anchors.append(Anchor(dict(zip(shifted, map(str, point))), [repr(values[other]) for other in needed]))
    if values and not anchors:
        raise InputError(f"too few initial values for {name}: it needs them at the offsets {offsets} from one point")
    return anchors
