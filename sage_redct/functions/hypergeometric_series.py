"""The table's entries for the generalised hypergeometric functions, made on demand."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property

from ..arithmetic.linear.matrices import Vector, add_multiple
from ..runtime.budget import limits
from .rules import Anchor, Growth, Rules, SpecialFunction, with_inverses


@dataclass(frozen=True, eq=False)
class _UnitArgument(SpecialFunction):
    """
    A series with one more upper than lower parameters, at 1.

    There its differential equation loses its highest term, and gives the last derivative of the basis
    by the others. That needs the part of the series that is singular at 1 to vanish or to be absent.
    """

    @cached_property
    def rules(self) -> Rules:
        above = len(self.terminating)
        general, x = hypergeometric(above, above - 1).rules, len(self.parameters) - 1
        field = general.field

        def at_one(row: Vector) -> Vector:
            return [field.substitute(c, {x: field.one}) for c in row]

        equation = at_one([c * (field.generator(x) - 1) for c in general.rates[x][-1]])

        def shortened(row: Vector) -> Vector:
            *kept, _, source = add_multiple(row, -row[-2] / equation[-2], equation)
            return [*kept, source]

        given = [(i, 1 if i < above else -1) for i in range(x)]
        steps = {step: [shortened(at_one(row)) for row in general.steps[step][:-1]] for step in given}
        return Rules(field, general.rank - 1, with_inverses(field, steps), {})


def _derivative(tops: list[str], bottoms: list[str], order: int) -> str:
    lists = (", ".join(f"{name} + {order}" for name in names) for names in (tops, bottoms))
    factors = [
        f"{sign}({name} + {j})" for sign, names in zip("*/", (tops, bottoms)) for name in names for j in range(order)
    ]
    return "hypergeometric([{}], [{}], x)".format(*lists) + "".join(factors)


@cache
def hypergeometric(above: int, below: int) -> SpecialFunction:
    """The entry for pFq, whose parameters are the upper ones, the lower ones and the argument."""
    rank = max(above, below + 1)
    limits.check("rank", rank, "the order of the equation of a hypergeometric function")
    tops, bottoms = [f"a{i}" for i in range(above)], [f"b{i}" for i in range(below)]
    parameters, domain = [*tops, *bottoms, "x"], [f"{b} - 1" for b in bottoms]
    left, right = ["Dx", *(f"(x*Dx + {b} - 1)" for b in bottoms)], ["1", *(f"(x*Dx + {a})" for a in tops)]
    raising = [f"{a}*S{a} - x*Dx - {a}" if rank > 1 else f"(1 - x)*S{a} - 1" for a in tops]
    basis = [_derivative(tops, bottoms, order) for order in range(rank)]

    def anchors(size: int) -> list[Anchor]:
        return [Anchor({a: "0"}, ["1"] + ["0"] * (size - 1)) for a in tops]

    at_one = None
    if above == below + 1 > 1:
        at_one = _UnitArgument(
            "hypergeometric",
            parameters,
            [],
            basis=basis[:-1],
            anchors=anchors(rank - 1),
            domain=domain,
            refused_outside=True,
            excess=" - ".join([" + ".join(bottoms), *tops]),
            terminating=tops,
        )
    growth = dict.fromkeys(tops, Growth(0, 0)) | dict.fromkeys(bottoms, Growth(0))
    return SpecialFunction(
        "hypergeometric",
        parameters,
        [f"{'*'.join(left)} - {'*'.join(right)}", *raising],
        lowering=[f"({b} - 1)*S{b} - x*Dx - {b} + 1" for b in bottoms],
        basis=basis,
        anchors=anchors(rank),
        domain=domain,
        refused_outside=True,  # Sage writes Krawtchouk's polynomials of high degree as 0 times such a pole
        growth=growth if above <= below + 1 else {},
        at_one=at_one,
        terminating=tops,
    )
