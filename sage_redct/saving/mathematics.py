"""Formulas, rational functions, modules and dags as plain data, and back. docs/saving.rst fixes their shape."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from ..arithmetic.linear.dags import Combination, Image, Leaf, Node, bottom_up
from ..arithmetic.linear.matrices import Vector
from ..arithmetic.polynomials import Polynomial
from ..arithmetic.rational import Field, Rational
from ..formulas.formula import ADD, LIST, MULTIPLY, NUMBER, POWER, SUM, SYMBOL, Formula, number, symbol
from ..modules.module import Module
from ..modules.ore_polynomials import OrePolynomial, OreRing
from ..normal_form.symbols import Symbol
from ..runtime.budget import checkpoint
from ..summands.summand import Summand

Record = dict[str, Any]
FormulaWriter = Callable[[Formula], Any]
FormulaReader = Callable[[Any], Formula]

_SAVED_HEADS = {ADD: "+", MULTIPLY: "*", POWER: "^", LIST: "[]", SUM: "sum"}
_OWN_HEADS = {saved: own for own, saved in _SAVED_HEADS.items()}


def write_formula(formula: Formula, function_name: Callable[[str], str]) -> Any:
    head, args = formula
    if head == NUMBER:
        above, below = map(int, args[0].as_integer_ratio())
        return above if below == 1 else ["/", above, below]
    if head == SYMBOL:
        return str(args[0])
    return [_SAVED_HEADS.get(head) or function_name(head), *(write_formula(arg, function_name) for arg in args)]


def read_formula(data: Any, function_name: Callable[[str], str]) -> Formula:
    if not isinstance(data, list):
        return symbol(data) if isinstance(data, str) else number(int(data))
    head, *args = data
    if head == "/":
        return number(Fraction(*map(int, args)))
    return Formula(_OWN_HEADS.get(head) or function_name(head), tuple(read_formula(a, function_name) for a in args))


class FieldWriter:
    """Writes what lives over one field."""

    def __init__(self, field: Field, symbols: Sequence[Symbol], formula: FormulaWriter) -> None:
        self._field, self._symbols, self._formula = field, symbols, formula
        # A dag repeats its denominators, and pickle stores a repeated list once. The entry keeps the id in use.
        self._polynomials: dict[int, tuple[Polynomial, list[list[int]]]] = {}

    def field(self) -> Record:
        constants = [
            {
                "variable": own.variable,
                "formula": self._formula(own.formula),
                "base": None if own.base is None else self.fraction(own.base),
                "exponent": None if own.unit is None else self.fraction(own.unit),
                "relation": self.vector(own.relation),
                "derivatives": [[x, self.fraction(c)] for (s, x), c in self._field.rates.items() if s == own.variable],
            }
            for own in self._symbols
        ]
        return {"variables": list(self._field.names), "constants": constants}

    def polynomial(self, p: Polynomial) -> list[list[int]]:
        if id(p) not in self._polynomials:
            width = len(self._field.names)
            self._polynomials[id(p)] = p, [[int(c), *map(int, exponents[:width])] for exponents, c in p.terms()]
        return self._polynomials[id(p)][1]

    def fraction(self, f: Rational) -> list[Any]:
        return [self.polynomial(f.numerator), self.polynomial(f.denominator)]

    def vector(self, vector: Sequence[Rational]) -> list[Any]:
        return [self.fraction(c) for c in vector]

    def terms(self, operator: OrePolynomial) -> list[Any]:
        return [[list(map(int, monomial)), self.fraction(c)] for monomial, c in operator.items()]

    def summand(self, summand: Summand) -> Record:
        basis = None
        if summand.written_basis is not None:
            basis = [[[self.fraction(c), self._formula(f)] for c, f in pairs] for pairs in summand.written_basis()]
        return {
            "field": self.field(),
            "generators": list(summand.module.ring.names),
            "matrices": [[self.vector(row) for row in matrix] for matrix in summand.module.matrices],
            "element": self.vector(summand.element),
            "has_all_relations": bool(summand.is_faithful),
            "formula": None if summand.formula is None else self._formula(summand.formula),
            "basis": basis,
        }

    def dag(self, roots: Sequence[Node]) -> tuple[list[Any], list[int]]:
        """The nodes, each after its children, and the positions of the roots."""
        one = self._field.one.numerator
        *nodes, _ = bottom_up(Combination([((one, one), root) for root in roots]))
        positions = {node: i for i, node in enumerate(nodes)}
        return [self._node(node, positions) for node in nodes], [positions[root] for root in roots]

    def _node(self, node: Node, positions: dict[Node, int]) -> list[Any]:
        checkpoint()
        if isinstance(node, Leaf):
            return ["vector", self.vector(node.vector())]
        if isinstance(node, Image):
            return ["image", node.operator, positions[node.node]]
        return ["sum", [[list(map(self.polynomial, c)), positions[child]] for c, child in node.terms]]


class FieldReader:
    """Reads a field, and then what lives over it."""

    def __init__(self, data: Record, formula: FormulaReader) -> None:
        self.field, self._formula = Field(data["variables"]), formula
        self.symbols = [
            Symbol(
                own["variable"],
                formula(own["formula"]),
                None if own["base"] is None else self.fraction(own["base"]),
                None if own["exponent"] is None else self.fraction(own["exponent"]),
                self.vector(own["relation"]),
            )
            for own in data["constants"]
        ]
        for own in data["constants"]:
            self.field.rates.update({(own["variable"], x): self.fraction(c) for x, c in own["derivatives"]})

    def polynomial(self, data: list[list[int]]) -> Polynomial:
        return self.field.context.from_dict({tuple(exponents or [0]): c for c, *exponents in data})

    def fraction(self, data: list[Any]) -> Rational:
        return Rational.reduced(*map(self.polynomial, data))

    def vector(self, data: list[Any]) -> Vector:
        return [self.fraction(c) for c in data]

    def terms(self, data: list[Any]) -> OrePolynomial:
        return {tuple(monomial): self.fraction(c) for monomial, c in data}

    def summand(self, data: Record) -> Summand:
        matrices = [[self.vector(row) for row in matrix] for matrix in data["matrices"]]
        basis = [[(self.fraction(c), self._formula(f)) for c, f in pairs] for pairs in data["basis"] or []]
        return Summand(
            Module(OreRing(self.field, data["generators"]), matrices),
            self.vector(data["element"]),
            self.symbols,
            data["has_all_relations"],
            None if data["formula"] is None else self._formula(data["formula"]),
            None if data["basis"] is None else lambda: basis,
        )

    def dag(self, data: list[Any]) -> list[Node]:
        nodes: list[Node] = []
        for kind, *parts in data:
            checkpoint()
            if kind == "vector":
                nodes.append(Leaf(self.vector(parts[0])))
            elif kind == "image":
                nodes.append(Image(parts[0], nodes[parts[1]]))
            else:
                nodes.append(
                    Combination([((self.polynomial(a), self.polynomial(b)), nodes[i]) for (a, b), i in parts[0]])
                )
        return nodes
