"""What the package knows of a special function, and the matrices that follow from its relations."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from ..arithmetic.linear.matrices import Matrix, Vector, inverse, shifted_vector, times, unit_vector
from ..arithmetic.rational import Field, Rational
from ..errors import InputError
from ..formulas.formula import Formula, add, free_symbols, negative, subformulas
from ..formulas.operator_reader import rational_function, read_operator
from ..formulas.parser import parse
from ..modules.module import Module
from ..modules.ore_polynomials import OreRing


class Rules(NamedTuple):
    """
    The action of the operators on a function's basis, over the field of its parameters.

    A row has one entry for each basis element and a last one for the source. ``steps[i, 1]`` and
    ``steps[i, -1]`` raise and lower parameter ``i``; ``rates[i]`` differentiates in it. A step holds
    where its denominators, and the ``divisors``, do not vanish. The source of a lowering step is
    taken at the lower parameters.
    """

    field: Field
    rank: int
    steps: Mapping[tuple[int, int], Matrix]
    rates: Mapping[int, Matrix]
    divisors: frozenset[Rational] = frozenset()


class Anchor(NamedTuple):
    """The values of the basis where some parameters are ``at`` given values, if those in ``natural`` are natural numbers."""

    at: Mapping[str, str]
    values: Sequence[str]
    natural: Sequence[str] = ()


class Growth(NamedTuple):
    """
    As a parameter ``p`` tends to +infinity, the function is at most ``C^p*p!^up`` locally uniformly in the others.

    ``down`` is the same towards -infinity, and ``down_at_integers`` replaces it where ``p`` is an integer.
    With ``ratio``, and positive integers as its other arguments, its size upwards is exactly ``ratio^p*p^power``
    up to logarithms.
    """

    up: Fraction | int
    down: Fraction | int | None = None
    down_at_integers: Fraction | int | None = None
    ratio: int | None = None
    power: str = "0"


@dataclass(frozen=True, eq=False)
class SpecialFunction:
    """
    One entry of the function table.

    - ``relations``: the first one is an equation of order r in one operator, and the basis is the function
      and its first r - 1 images under that operator. Each other one gives a further operator in that basis.
      A right-hand side is a multiple of ``g``, the ``source``.
    - ``lowering``: further relations, in which ``Sb`` stands for the shift of ``b`` by -1.
    - ``source_equation``: for r > 1, the source's equation of order 1 in the same operator.
    - ``basis``: the basis as formulas; it can be left out where it is, or follows from, consecutive shifts.
    - ``domain``: expressions that must be at least 0 whenever they are integers. Outside, the
      function is ``reflected`` to other arguments, or ``undefined_outside``, or else not supported.
      A factor 0 removes such a call, unless it is ``refused_outside``, as one with poles there must be.
      Then zeros remove it if their order is above ``pole_order``, that of its poles below the first bound.
    - ``finite_at_zero``: where this is at least 0, the function has a value at the last argument 0, and its anchors have none.
    - ``fixed``: a parameter that must be a fixed integer when an operator acts on another one. Where
      it is not positive, ``elementary`` gives the function as a formula.
    - ``at_one``: the entry that takes over where the last argument is 1.
    - ``terminating``: the upper parameters of a series. One that ends the series before a pole widens
      the domain. Where ``excess`` is an integer, the relations hold only if the series ends.
    """

    name: str
    parameters: Sequence[str]
    relations: Sequence[str]
    source: str | None = None
    source_equation: str | None = None
    lowering: Sequence[str] = ()
    basis: Sequence[str] = ()
    anchors: Sequence[Anchor] = ()
    domain: Sequence[str] = ()
    reflected: Sequence[str] = ()
    undefined_outside: bool = False
    refused_outside: bool = False
    pole_order: str = ""
    finite_at_zero: str = ""
    growth: Mapping[str, Growth] = field(default_factory=dict)
    fixed: str | None = None
    elementary: Callable[[int], str] | None = None
    at_one: SpecialFunction | None = None
    excess: str | None = None
    terminating: Sequence[str] = ()

    def formula(self, text: str) -> Formula:
        if text not in self._formulas:
            self._formulas[text] = parse(text, self.parameters)
        return self._formulas[text]

    def signature(self) -> str:
        """The call as a user writes it."""
        first = self.formula(self.basis[0] if self.basis else f"{self.name}({', '.join(self.parameters)})")
        return str(next(node for node in subformulas(first) if node.head.isidentifier()))

    @cached_property
    def _formulas(self) -> dict[str, Formula]:
        return {}

    @cached_property
    def rules(self) -> Rules:
        return _derive(self)


def with_inverses(field: Field, steps: dict[tuple[int, int], Matrix]) -> dict[tuple[int, int], Matrix]:
    """The steps, and the opposite one of each that is invertible."""
    complete = dict(steps)
    for (parameter, direction), matrix in steps.items():
        moved = [shifted_vector(row, parameter, -direction) for row in matrix]
        undone = inverse(field, [row[:-1] for row in moved])
        if undone is not None:
            complete[parameter, -direction] = [row + times(row, [[-other[-1]] for other in moved]) for row in undone]
    return complete


def _derive(function: SpecialFunction) -> Rules:
    field = Field([*function.parameters, "g"])
    ring = OreRing(field, [prefix + name for name in function.parameters for prefix in "SD"])
    positions = {name: i for i, name in enumerate(ring.names)}

    def solved(text: str, chain: int | None, rank: int | None) -> tuple[int, Vector]:
        """The operator that a relation defines, with its row in the basis and the source."""
        left, *right = (parse(side, function.parameters) for side in text.split("="))
        relation = add(left, *map(negative, right))
        if unknown := free_symbols(relation) - positions.keys() - set(field.names):
            raise InputError(f"the relation {text!r} of {function.name} has the unknown name {min(unknown)}")
        operator = read_operator(ring, relation, positions, lambda formula: rational_function(field, formula))
        used = {i for monomial in operator for i, e in enumerate(monomial) if e} - {chain}
        if len(used) != 1:
            raise InputError(f"the relation {text!r} of {function.name} must bring in exactly one new operator")
        (new,) = used
        lead = max(operator, key=lambda monomial: monomial[new])
        scale, rank = -operator.pop(lead), lead[new] if rank is None else rank
        row = [field.zero] * (rank + 1)
        for monomial, c in operator.items():
            if sum(monomial) >= rank or (chain is not None and (monomial[new] or sum(lead) > 1)):
                raise InputError(
                    f"the relation {text!r} of {function.name} does not give {ring.names[new]} in the basis"
                )
            source = c.partial(field.position("g"))
            row[sum(monomial)], row[rank] = (c - source * field.generator("g")) / scale, row[rank] + source / scale
        return new, row

    chain, last_row = solved(function.relations[0], None, None)
    rank = len(last_row) - 1
    source_rate = solved(function.source_equation, None, None)[1][0] if function.source_equation else field.zero
    companion = [*(unit_vector(field, rank + 1, i + 1) for i in range(rank - 1)), last_row]
    module = Module(OreRing(field, [ring.names[chain]]), [[*companion, [field.zero] * rank + [source_rate]]])
    matrices = {(chain, 1): companion}
    for direction, texts in ((1, function.relations[1:]), (-1, function.lowering)):
        for text in texts:
            position, row = solved(text, chain, rank)
            matrices[position, direction] = [row]
            for _ in range(rank - 1):
                matrices[position, direction].append(module.apply(0, matrices[position, direction][-1]))
    steps = {
        (position // 2, direction): matrix for (position, direction), matrix in matrices.items() if position % 2 == 0
    }
    rates = {position // 2: matrix for (position, _), matrix in matrices.items() if position % 2}
    return Rules(field, rank, with_inverses(field, steps), rates)
