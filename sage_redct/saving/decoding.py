"""From the records of docs/saving.rst to results. Nothing that a record states is derived again."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from sage.rings.integer import Integer
from sage.symbolic.ring import SR

from .. import errors
from ..answers.validity.combinations import as_written_now, refuse_cancelled_poles
from ..api.integrals.recurrence import IntegralRecurrence
from ..api.operators.adjoint import Adjoint
from ..api.operators.operator import Operator
from ..api.summands.annihilator import OperatorIdeal
from ..api.summands.certificate import Certificate
from ..api.summands.creative_telescoping import TelescopingResult
from ..api.summands.cyclic_form import CyclicForm
from ..api.summands.laurent_expansion import LaurentExpansion
from ..api.summands.ore_arguments import Export, GivenSummand, unchanged
from ..api.summands.shiftless_decomposition import ShiftlessDecomposition
from ..api.sums.closed_form import ClosedForm
from ..api.sums.definite_sum import sum_of
from ..api.sums.digits import Guess
from ..api.sums.equations import Equation, Equations
from ..api.sums.open_sum import OpenSum
from ..api.sums.recurrence import Recurrence
from ..api.sums.sequences.expansion import Expansion
from ..api.sums.sequences.generating_function import GeneratingFunction
from ..api.sums.verdict import Verdict
from ..display.lines import Applied, Math, Typeset, sign_of
from ..formulas.claims import Claim
from ..formulas.formula import SYMBOL, ZERO, Formula, symbol
from ..formulas.result_formulas import RELATIONS
from ..formulas.sage_bridge import as_formula, to_sage
from ..formulas.sage_rings import to_ring
from ..functions.definitions import Definition
from ..modules.ore_polynomials import OreRing
from ..numerics.conditions import is_real_relation, uses_assumptions, with_used_assumptions
from ..sequences.problem import SequenceProblem
from ..series.systems import Assumption
from .balls import read_ball
from .mathematics import FieldReader, Record, read_formula
from .migrations import migrated
from .rings import read_algebra, read_ring
from .saved_functions import define

_SIDES: dict[str | None, tuple[str, ...]] = {"expression": ("formula",), "relation": ("left", "right")}


def read_document(data: Any, newest: int) -> Any:
    version = data.get("format") if isinstance(data, dict) else None
    if not isinstance(version, (int, Integer)) or version < 1:
        raise errors.InputError("this is no saved result of sage_redct, since it has no format version")
    if version > newest:
        raise errors.UnsupportedError(
            f"this result was saved in format {version}, and this release of sage_redct reads formats up to {newest}; "
            f"upgrade sage_redct"
        )
    try:
        value = Decoder(data["functions"]).value(migrated(data["value"], version))
        if isinstance(value, Typeset):
            repr(value)  # damage shows now, and not at the first use
        return value
    except errors.RedctError:
        raise
    except Exception as error:  # a damaged record can fail in any way
        raise errors.InputError(f"the saved result is damaged ({error!r}); compute it again") from error


def _export(algebra: Record | None) -> Export:
    return unchanged if algebra is None else partial(Operator._in_algebra, algebra=read_algebra(algebra))


class Decoder:
    """Reads the values of one document."""

    def __init__(self, functions: list[Record]) -> None:
        self._names: dict[str, str] = {}
        for data in functions:
            values = {tuple(point): self.formula(value) for point, value in data["values"]}
            definition = Definition(data["variables"], list(map(self.formula, data["relations"])), values)
            self._names[data["name"]] = define(data["name"], definition)

    def formula(self, data: Any) -> Formula:
        return read_formula(data, lambda name: self._names.get(name, name))

    def value_formula(self, data: Any) -> Formula:
        """One that Sage will write, by the assumptions of the moment."""
        refuse_cancelled_poles(formula := self.formula(data))
        return formula

    def expression(self, data: Any) -> Any:
        return to_sage(self.value_formula(data))

    def value(self, data: Any) -> Any:
        if isinstance(data, dict):
            return _KINDS[data["kind"]](self, data)
        if not isinstance(data, list):
            return data
        values = [self.value(item) for item in data]
        if data and all(isinstance(item, dict) and item["kind"] == "relation" for item in data):
            # While it assumes x > 0, Sage makes x < 1 of abs(x) < 1.
            return with_used_assumptions(values, [self.formula(own[key]) for own in data for key in ("left", "right")])
        return values

    def line(self, data: list[Any]) -> list[Any]:
        """It has no conditions to take assumptions, so what Sage would rewrite by them is shown unevaluated."""
        parts = []
        for part in data:
            kind = part["kind"] if isinstance(part, dict) else None
            formulas = [self.formula(part[key]) for key in _SIDES.get(kind, ())]
            if not uses_assumptions(formulas, ()):
                parts.append(self.value(part))
            else:
                parts += formulas if kind == "expression" else [formulas[0], sign_of(part["sign"]), formulas[1]]
        return parts


def _relation(read: Decoder, data: Record) -> Any:
    left, right = read.formula(data["left"]), read.formula(data["right"])
    if (left.head, data["sign"], right) == ("imag_part", "==", ZERO) and left.args[0].head == SYMBOL:
        return is_real_relation(left.args[0].args[0])
    return RELATIONS[data["sign"]](to_sage(left), to_sage(right))


def _ring_element(read: Decoder, data: Record) -> Any:
    ring, over = read_ring(data["ring"]), FieldReader(data["field"], read.formula)
    return ring(to_ring(ring.fraction_field(), over.field, over.fraction(data["fraction"])))


def _operator(read: Decoder, data: Record) -> Any:
    over = FieldReader(data["field"], read.formula)
    operator = Operator(OreRing(over.field, data["generators"]), over.terms(data["terms"]), over.symbols)
    return _export(data["algebra"])(operator)


def _family(read: Decoder, data: Record) -> list[Certificate]:
    over, export = FieldReader(data["summand"]["field"], read.formula), _export(data["algebra"])
    summand, nodes = over.summand(data["summand"]), over.dag(data["nodes"])
    return [Certificate(summand, over.terms(T), nodes[i], export) for T, i in zip(data["telescopers"], data["roots"])]


def _telescopers(read: Decoder, data: Record) -> TelescopingResult:
    families = data["families"]
    return TelescopingResult(
        data["index"],
        list(data["generators"]),
        read.value(data["telescopers"]),
        None if families is None else [certificate for family in families for certificate in _family(read, family)],
        data["dimension"],
        data["is_minimal"],
        data["is_integral"],
    )


def _expansion(read: Decoder, data: Record) -> LaurentExpansion:
    point, coefficients, zero = read.value([data["point"], data["coefficients"], data["zero"]])
    return LaurentExpansion(data["index"], point, data["order"], dict(coefficients), zero)


def _cyclic_form(read: Decoder, data: Record) -> CyclicForm:
    over, export = FieldReader(data["summand"]["field"], read.formula), _export(data["algebra"])
    return CyclicForm(GivenSummand(over.summand(data["summand"]), export, export), over.vector(data["vector"]))


def _decomposition(read: Decoder, data: Record) -> ShiftlessDecomposition:
    return ShiftlessDecomposition(read.value(data["unit"]), [(q, dict(own)) for q, own in read.value(data["classes"])])


def _recurrence(read: Decoder, data: Record) -> Recurrence:
    problem = SequenceProblem([read.formula(data["sum"])], data["variable"], data["integers"])
    recurrence = Recurrence.__new__(Recurrence)  # Its constructor derives what the record has.
    recurrence.operator, recurrence.start, recurrence.conditions = (
        read.value(data[key]) for key in ("operator", "start", "conditions")
    )
    start = SR(recurrence.start)
    problem._origin = as_formula(start - start.subs(dict.fromkeys(start.variables(), 0)))
    recurrence._problem, recurrence._rhs = problem, read.value_formula(data["rhs"])
    recurrence.variable, recurrence.rhs = to_sage(symbol(problem.name)), to_sage(recurrence._rhs, problem.integers)
    sources = [problem.formulas[0], recurrence._rhs, *_value_formulas(read, data["values"])]
    recurrence.conditions = with_used_assumptions(recurrence.conditions, sources, problem.integers)
    values = {
        problem.position(index, "an index"): value for index, value in _values(read, data["values"], problem.integers)
    }
    recurrence._free_indices = list(values)
    recurrence._values = {n: value for n, value in values.items() if value is not None}
    return recurrence


def _integral_recurrence(read: Decoder, data: Record) -> IntegralRecurrence:
    total, operator, conditions = (read.value(data[key]) for key in ("problem", "operator", "conditions"))
    rhs, integers = read.value_formula(data["rhs"]), total._integers or ()
    conditions = with_used_assumptions(conditions, _value_formulas(read, data["values"]), integers)
    values = {int(n): x for n, x in _values(read, data["values"], integers)}
    return IntegralRecurrence(total, data["variable"], operator, rhs, data["start"], conditions, values)


def _claim(read: Decoder, data: Record) -> Claim:
    start, conditions = read.value([data["start"], data["conditions"]])
    return as_written_now(Claim(read.formula(data["formula"]), data["variable"], start, conditions, data["integers"]))


def _closed_form(read: Decoder, data: Record) -> ClosedForm:
    others = [_claim(read, case) for case in data["cases"]]
    # They are printed with no conditions.
    early = [pair for pair in data["early"] if not uses_assumptions(_value_formulas(read, [pair]), ())]
    return ClosedForm(read.value(data["problem"]), _claim(read, data), others, data["notes"], read.value(early))


def _values(read: Decoder, pairs: list[Any], integers: Sequence[str]) -> Iterator[tuple[Any, Any]]:
    """Pairs of an index and a value, in whose form no other symbol is relied on to be an integer."""
    for index, value in pairs:
        is_formula = isinstance(value, dict) and value["kind"] == "expression"
        yield (
            read.value(index),
            to_sage(read.value_formula(value["formula"]), integers) if is_formula else read.value(value),
        )


def _value_formulas(read: Decoder, pairs: list[Any]) -> list[Formula]:
    """Those in pairs of an index and a value, before Sage writes them."""
    return [read.formula(value["formula"]) for _, value in pairs if isinstance(value, dict) and "formula" in value]


def _equation(read: Decoder, data: Record) -> Equation:
    return Equation(
        read.value(data["operator"]), read.value_formula(data["rhs"]), data["integers"], read.value(data["conditions"])
    )


def _equations(read: Decoder, data: Record) -> Equations:
    assumptions = [Assumption(read.formula(formula), variable) for formula, variable in data["assumptions"]]
    return Equations(read.value(data["equations"]), assumptions)


def _open_sum(read: Decoder, data: Record) -> OpenSum:
    total, recurrence, equations, notes = (
        read.value(data[key]) for key in ("problem", "recurrence", "equations", "notes")
    )
    return OpenSum(total, recurrence, equations, notes, list(map(read.line, data["lines"])))


def _asymptotic_expansion(read: Decoder, data: Record) -> Expansion:
    problem, formula, error = (read.formula(data[key]) for key in ("sum", "formula", "error"))
    roots = {name: (polynomial, place) for name, polynomial, place in data["roots"]}
    doubts = list(map(read.formula, data["doubts"]))
    return Expansion(problem, data["variable"], formula, error, read.value(data["constants"]), roots, doubts)


def _generating_function(read: Decoder, data: Record) -> GeneratingFunction:
    return GeneratingFunction(
        read.formula(data["series"]),
        read.value(data["operator"]),
        read.value_formula(data["rhs"]),
        {j: read.value_formula(c) for j, c in data["coefficients"]},
        None if data["formula"] is None else read.value_formula(data["formula"]),
        read.value(data["conditions"]),
        list(map(read.formula, data["polynomial"])),
    )


def _error(read: Decoder, data: Record) -> errors.RedctError:
    classes = tuple(_ERRORS[name] for name in data["classes"])
    error = (classes[0] if len(classes) == 1 else type(classes[0].__name__, classes, {}))(data["message"])
    if isinstance(error, errors.LimitError):
        error.telescopers = read.value(data["telescopers"])
    return error


_ERRORS: dict[str, Any] = {name: own for name, own in vars(errors).items() if name.endswith("Error")}

_KINDS: dict[str, Callable[[Decoder, Record], Any]] = {
    "integer": lambda _, data: Integer(data["value"]),
    "expression": lambda read, data: read.expression(data["formula"]),
    "relation": _relation,
    "ring element": _ring_element,
    "formula": lambda read, data: read.formula(data["formula"]),
    "notation": lambda _, data: Math(data["text"], data["latex"]),
    "applied": lambda read, data: Applied(read.value(data["operator"]), data["operand"]),
    "operator": _operator,
    "adjoint": lambda read, data: Adjoint(read.value(data["operator"])),
    "ideal": lambda read, data: OperatorIdeal(read.value(data["operators"])),
    "certificate": lambda read, data: _family(read, data["family"])[0],
    "telescopers": _telescopers,
    "expansion": _expansion,
    "cyclic form": _cyclic_form,
    "shiftless decomposition": _decomposition,
    "sum": lambda read, data: sum_of(read.formula(data["formula"]), data["integers"]),
    "recurrence": _recurrence,
    "recurrence of an integral": _integral_recurrence,
    "closed form": _closed_form,
    "equation": _equation,
    "equations": _equations,
    "open sum": _open_sum,
    "verdict": lambda read, data: Verdict(
        list(map(read.line, data["lines"])), read.value(data["counterexample"]), data["assumptions"]
    ),
    "guess": lambda read, data: Guess(read.value(data["expression"]), data["digits"]),
    "ball": lambda _, data: read_ball(data),
    "asymptotic expansion": _asymptotic_expansion,
    "generating function": _generating_function,
    "error": _error,
}
