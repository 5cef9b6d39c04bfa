"""From results to the records of docs/saving.rst."""

from __future__ import annotations

from collections.abc import Sequence
from functools import singledispatchmethod
from itertools import groupby
from typing import Any

from sage.rings.complex_arb import ComplexBall
from sage.rings.integer import Integer
from sage.rings.real_arb import RealBall
from sage.structure.element import RingElement
from sage.symbolic.expression import Expression

from .. import errors
from ..api.integrals.recurrence import IntegralRecurrence
from ..api.operators.adjoint import Adjoint
from ..api.operators.operator import Operator
from ..api.operators.ore_support import is_ore_operator, ore_classes
from ..api.summands.annihilator import OperatorIdeal
from ..api.summands.certificate import Certificate
from ..api.summands.creative_telescoping import TelescopingResult
from ..api.summands.cyclic_form import CyclicForm
from ..api.summands.laurent_expansion import LaurentExpansion
from ..api.summands.shiftless_decomposition import ShiftlessDecomposition
from ..api.sums.closed_form import ClosedForm
from ..api.sums.definite_sum import DefiniteSum
from ..api.sums.digits import Guess
from ..api.sums.equations import Equation, Equations
from ..api.sums.open_sum import OpenSum
from ..api.sums.recurrence import Recurrence
from ..api.sums.sequences.expansion import Expansion
from ..api.sums.sequences.generating_function import GeneratingFunction
from ..api.sums.verdict import Verdict
from ..arithmetic.rational import Field
from ..display.lines import Applied, Math
from ..formulas.claims import Claim
from ..formulas.formula import Formula
from ..formulas.result_formulas import formula_of, relation_parts
from ..formulas.sage_bridge import as_formula
from ..formulas.sage_rings import from_ring, is_function_ring, ring_variables
from ..functions.definitions import Definition, current_definitions
from .balls import write_ball
from .mathematics import FieldWriter, Record, write_formula
from .rings import write_algebra, write_ring


class Encoder:
    """Writes the values of one document. ``functions`` collects the user's functions that they mention."""

    def __init__(self) -> None:
        self.functions: list[Record] = []
        self._definitions = current_definitions()
        self._written: dict[str, Definition] = {}

    def value(self, value: Any) -> Any:
        if value is None or type(value) in (bool, int, str):
            return value
        if not isinstance(value, DefiniteSum):  # A sum states nothing, and follows a new definition.
            self._definitions.update(getattr(value, "_definitions", {}))
        return self._record(value)

    def _values(self, values: Sequence[Any]) -> list[Any]:
        return [self.value(value) for value in values]

    def _formula(self, formula: Formula) -> Any:
        return write_formula(formula, self._function)

    def _function(self, name: str) -> str:
        """Record a function of the user's, after those that its definition mentions."""
        definition = self._definitions.get(name)
        if definition is not None and name not in self._written:
            self._written[name] = definition
            record = {
                "name": name,
                "variables": list(definition.variables),
                "relations": [self._formula(relation) for relation in definition.relations],
                "values": [[list(point), self._formula(value)] for point, value in definition.values.items()],
            }
            self.functions.append(record)
        if self._written.get(name) != definition:
            raise errors.InputError(f"these results use different functions named {name}; save them one by one")
        return name

    @singledispatchmethod
    def _record(self, value: Any) -> Any:
        if is_ore_operator(value):
            return {
                **self.value(Operator(*ore_classes().operator_terms(value))),
                "algebra": write_algebra(value.parent()),
            }
        if not isinstance(value, RingElement):
            raise errors.InputError(f"a value of type {type(value).__name__} is no result of sage_redct")
        if not is_function_ring(value.parent()):
            return {"kind": "expression", "formula": self._formula(as_formula(value))}
        field = Field(ring_variables(value.parent()))
        writer = FieldWriter(field, (), self._formula)
        return {
            "kind": "ring element",
            "ring": write_ring(value.parent()),
            "field": writer.field(),
            "fraction": writer.fraction(from_ring(field, value)),
        }

    @_record.register
    def _list(self, value: list) -> list[Any]:
        return self._values(value)

    @_record.register
    def _integer(self, value: Integer) -> Record:
        return {"kind": "integer", "value": int(value)}

    @_record.register
    def _expression(self, value: Expression) -> Record:
        if not value.is_relational():
            return {"kind": "expression", "formula": self._formula(formula_of(value))}
        left, sign, right = relation_parts(value)
        return {"kind": "relation", "left": self._formula(left), "sign": sign, "right": self._formula(right)}

    @_record.register
    def _unevaluated(self, value: Formula) -> Record:
        return {"kind": "formula", "formula": self._formula(value)}

    @_record.register
    def _math(self, value: Math) -> Record:
        return {"kind": "notation", "text": value.text, "latex": value.latex}

    @_record.register
    def _applied(self, value: Applied) -> Record:
        return {"kind": "applied", "operator": self.value(value.operator), "operand": value.operand}

    @_record.register
    def _operator(self, value: Operator) -> Record:
        writer = FieldWriter(value._ring.field, value._symbols, self._formula)
        return {
            "kind": "operator",
            "field": writer.field(),
            "generators": list(value.generators()),
            "terms": writer.terms(value._terms),
            "algebra": None,
        }

    @_record.register
    def _adjoint(self, value: Adjoint) -> Record:
        return {"kind": "adjoint", "operator": self.value(value._operator)}

    @_record.register
    def _ideal(self, value: OperatorIdeal) -> Record:
        return {"kind": "ideal", "operators": self._values(value)}

    def _family(self, certificates: Sequence[Certificate]) -> Record:
        """Certificates of one summand, which share their nodes."""
        summand, export = certificates[0]._summand, certificates[0]._export
        writer, zero = (
            FieldWriter(summand.module.field, summand.symbols, self._formula),
            export(Operator(summand.module.ring, {})),
        )
        nodes, roots = writer.dag([certificate._root for certificate in certificates])
        return {
            "summand": writer.summand(summand),
            "algebra": write_algebra(zero.parent()) if is_ore_operator(zero) else None,
            "nodes": nodes,
            "roots": roots,
            "telescopers": [writer.terms(certificate._telescoper) for certificate in certificates],
        }

    @_record.register
    def _certificate(self, value: Certificate) -> Record:
        return {"kind": "certificate", "family": self._family([value])}

    @_record.register
    def _telescopers(self, value: TelescopingResult) -> Record:
        groups = groupby(value.certificates or [], lambda certificate: id(certificate._summand))
        return {
            "kind": "telescopers",
            "index": value.index,
            "generators": list(value.operators),
            "telescopers": self._values(value.telescopers),
            "families": None if value.certificates is None else [self._family(list(group)) for _, group in groups],
            "dimension": value.dimension,
            "is_minimal": value.is_minimal,
            "is_integral": value.is_integral,
        }

    @_record.register
    def _expansion(self, value: LaurentExpansion) -> Record:
        return {
            "kind": "expansion",
            "index": str(value.index),
            "point": self.value(value.point),
            "order": value.order,
            "coefficients": [[int(j), self.value(c)] for j, c in value.coefficients().items()],
            "zero": self.value(value._zero),
        }

    @_record.register
    def _cyclic_form(self, value: CyclicForm) -> Record:
        writer = FieldWriter(value._module.field, (), self._formula)
        return {
            "kind": "cyclic form",
            "summand": writer.summand(value._summand),
            "algebra": write_algebra(value.vector.parent()) if is_ore_operator(value.vector) else None,
            "vector": writer.vector(value._basis.vector),
        }

    @_record.register
    def _decomposition(self, value: ShiftlessDecomposition) -> Record:
        classes = [[self.value(q), [[int(h), int(e)] for h, e in shifts.items()]] for q, shifts in value]
        return {"kind": "shiftless decomposition", "unit": self.value(value.unit), "classes": classes}

    @_record.register
    def _sum(self, value: DefiniteSum) -> Record:
        return {
            "kind": "sum",
            "formula": self._formula(value._formula_()),
            "integers": None if value._integers is None else list(value._integers),
        }

    @_record.register
    def _recurrence(self, value: Recurrence) -> Record:
        problem = value._problem
        return {
            "kind": "recurrence",
            "sum": self._formula(problem.formulas[0]),
            "variable": problem.name,
            "integers": list(problem.integers),
            "operator": self.value(value.operator),
            "rhs": self._formula(value._rhs),
            "start": self.value(value.start),
            "conditions": self._values(value.conditions),
            "values": [self._values([problem.index(n), value._values.get(n)]) for n in value._free_indices],
        }

    @_record.register
    def _integral_recurrence(self, value: IntegralRecurrence) -> Record:
        return {
            "kind": "recurrence of an integral",
            "problem": self.value(value._total),
            "variable": str(value.variable),
            "operator": self.value(value.operator),
            "rhs": self._formula(value._rhs),
            "start": int(value.start),
            "conditions": self._values(value.conditions),
            "values": [self._values(pair) for pair in value.initial_values.items()],
        }

    def _claim(self, claim: Claim) -> Record:
        return {
            "formula": self._formula(claim.formula),
            "variable": claim.variable,
            "start": self.value(claim.start),
            "conditions": self._values(claim.conditions),
            "integers": list(claim.integers),
        }

    @_record.register
    def _closed_form(self, value: ClosedForm) -> Record:
        return {
            "kind": "closed form",
            **self._claim(value._claim),
            "cases": list(map(self._claim, value._others)),
            "problem": self.value(value.sum),
            "notes": list(value.notes),
            "early": [self._values(pair) for pair in value._early],
        }

    @_record.register
    def _equation(self, value: Equation) -> Record:
        return {
            "kind": "equation",
            "operator": self.value(value.operator),
            "rhs": self._formula(value._rhs),
            "integers": list(value._integers),
            "conditions": self._values(value.conditions),
        }

    @_record.register
    def _equations(self, value: Equations) -> Record:
        return {
            "kind": "equations",
            "equations": self._values(value),
            "assumptions": [[self._formula(own.formula), own.variable] for own in value._assumptions],
        }

    @_record.register
    def _open_sum(self, value: OpenSum) -> Record:
        return {
            "kind": "open sum",
            "problem": self.value(value.sum),
            "recurrence": self.value(value._shown[0]),
            "equations": self.value(value._shown[1]),
            "notes": list(value.notes),
            "lines": [self._values(line) for line in value._remarks],
        }

    @_record.register
    def _guess(self, value: Guess) -> Record:
        return {"kind": "guess", "expression": self.value(value.expression), "digits": value.digits}

    @_record.register(RealBall)
    @_record.register(ComplexBall)
    def _ball(self, value: Any) -> Record:
        return write_ball(value)

    @_record.register
    def _asymptotic_expansion(self, value: Expansion) -> Record:
        return {
            "kind": "asymptotic expansion",
            "sum": self._formula(value._problem),
            "variable": value._name,
            "formula": self._formula(value._formula),
            "error": self._formula(value._error),
            "constants": [self._values(pair) for pair in value._constants],
            "roots": [[name, list(polynomial), place] for name, (polynomial, place) in value._roots.items()],
            "doubts": list(map(self._formula, value._doubts)),
        }

    @_record.register
    def _generating_function(self, value: GeneratingFunction) -> Record:
        return {
            "kind": "generating function",
            "series": self._formula(value._series),
            "operator": self.value(value.operator),
            "rhs": self._formula(value._rhs),
            "coefficients": [[int(j), self._formula(c)] for j, c in value._coefficients.items()],
            "formula": None if value._closed_form is None else self._formula(value._closed_form),
            "conditions": self._values(value.conditions),
            "polynomial": list(map(self._formula, value._polynomial)),
        }

    @_record.register
    def _verdict(self, value: Verdict) -> Record:
        return {
            "kind": "verdict",
            "lines": [self._values(line) for line in value._lines()],
            "counterexample": self.value(value.counterexample),
            "assumptions": list(value.assumptions),
        }

    @_record.register
    def _error(self, value: errors.RedctError) -> Record:
        public = [own for own in type(value).__mro__ if own.__module__ == errors.__name__]
        return {
            "kind": "error",
            "classes": [own.__name__ for own in public if not any(own in other.__mro__[1:] for other in public)],
            "message": str(value),
            "telescopers": self._values(getattr(value, "telescopers", [])),
        }
