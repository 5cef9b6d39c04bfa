"""The evidence for or against an identity, as lines that a reader can check."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from sage.rings.integer import Integer

from ..formulas.formula import ONE, ZERO, Formula, add, free_symbols, number, power, symbol
from ..proofs.decision import Evidence
from ..proofs.of_constants import ConstantProof, ConstantRefutation
from ..proofs.of_sequences import RecurrenceStep, SequenceProof, SequenceRefutation
from ..proofs.of_series import SeriesProof, SeriesRefutation
from ..proofs.steps import Steps, TelescoperStep
from ..series.systems import HAS_TERMS, Assumption
from .claim_lines import condition_line
from .lines import AT_LEAST, EQUALS, MINUS, Applied, Line, Math, listed, text_of, value_name

_AT_MOST = Math(" <= ", r"\leq")
_F, _G = Math("F", "F"), Math("G", "G")


class Wording(NamedTuple):
    """What a verdict says. The operators in its ``lines`` are still ``OperatorTerms``."""

    lines: list[Line]
    counterexample: Any
    assumptions: list[str]


def worded(evidence: Evidence) -> Wording:
    if isinstance(evidence, SequenceProof):
        return Wording(list(_sequence_proof(evidence)), None, _sequence_assumptions(evidence))
    if isinstance(evidence, SequenceRefutation):
        return Wording(list(_sequence_refutation(evidence)), evidence.index, [])
    if isinstance(evidence, ConstantProof):
        return Wording(list(_constant_proof(evidence)), None, [])
    if isinstance(evidence, ConstantRefutation):
        text = str(evidence.difference)
        return Wording([[f"False: the left side minus the right side lies in {text}."]], text, [])
    if isinstance(evidence, SeriesProof):
        return _assuming(_series_proof(evidence), None, evidence)
    return _assuming(_series_refutation(evidence), Integer(evidence.exponent), evidence)


def natural_assumption(name: str) -> str:
    return f"{name} is a natural number"


def _sequence_assumptions(proof: SequenceProof) -> list[str]:
    restated = {f"{name} >= 0" for name in proof.naturals}
    return [
        *([f"{proof.variable} >= {proof.start}"] if proof.is_start_assumed else []),
        *(text for c in proof.conditions if (text := "".join(map(str, condition_line(c)))) not in restated),
        *map(natural_assumption, proof.naturals),
        *(f"{name} is generic" for name in proof.generic),
    ]


def assumption_line(assumption: Assumption) -> Line:
    if assumption.variable == HAS_TERMS:
        return ["each term of ", assumption.formula, " has a value, wherever an equation takes it"]
    if assumption.variable is None:
        return [assumption.formula, " converges, locally uniformly in its parameters"]
    return [
        assumption.formula,
        Math(" -> 0", r"\to 0"),
        " as ",
        symbol(assumption.variable),
        Math(" -> oo", r"\to\infty"),
    ]


def _assuming(lines: Iterable[Line], counterexample: Any, evidence: SeriesProof | SeriesRefutation) -> Wording:
    assumed = list(map(assumption_line, evidence.assumptions))
    if evidence.region:
        lines = [*lines, ["The series converge for ", *listed([[c] for c in evidence.region]), "."]]
    if isinstance(evidence, SeriesProof):
        assumed += [*map(condition_line, evidence.provisos), *([name, " is generic"] for name in evidence.generic)]
    sentences = [*map(str, evidence.region), *(text_of([line], whole=True) for line in assumed)]
    if isinstance(evidence, SeriesProof) and evidence.is_local:  # its first line says so already
        sentences.append(f"{evidence.variable} is near 0")
    return Wording([*lines, *(["This assumes that ", *line, "."] for line in assumed)], counterexample, sentences)


def _unused_letter(formulas: Iterable[Formula]) -> str:
    """A name for the unknown of a common equation, which is no variable of the sides."""
    taken = set().union(*map(free_symbols, formulas))
    return next((letter for letter in "yuvw" if letter not in taken), "Y")


def _steps(steps: Steps) -> Iterator[Line]:
    for step in steps:
        difference = [EQUALS, value_name("G", add(step.k, ONE)), MINUS, value_name("G", step.k)]
        if isinstance(step, TelescoperStep):
            left = Applied(step.telescoper, "F")
            yield ["  The summand ", _F, EQUALS, step.summand, " has ", left, *difference, ", where"]
            yield ["    ", _G, EQUALS, step.certificate]
        else:
            stretch = [step.first, _AT_MOST, step.k, _AT_MOST, step.last]
            rest = [Math(" + ", "+"), Math("(", r"\left("), step.rest, Math(")", r"\right)")] * (step.rest != ZERO)
            yield ["  For ", *stretch, ": ", step.summand, *difference, *rest, ", where"]
            yield ["    ", _G, EQUALS, step.antidifference]


def _sequence_proof(proof: SequenceProof) -> Iterator[Line]:
    n = symbol(proof.along or proof.variable)

    def equation(name: str, step: RecurrenceStep) -> Line:
        return [Applied(step.operator, name), EQUALS, step.rhs, " for ", n, AT_LEAST, step.start]

    conditions = listed([[symbol(proof.variable), AT_LEAST, proof.start], *map(condition_line, proof.conditions)])
    yield ["True: ", Math("L = R", "L = R"), " for all integers ", *conditions, "."]
    if proof.generic:
        yield ["This is proved for generic ", *listed([[symbol(name)] for name in proof.generic]), "."]
    if proof.is_telescoped:
        ((total, value),) = proof.evaluated
        yield ["The sum telescopes: ", total, EQUALS, value, ", which is the other side."]
        return
    for series, value in proof.evaluated:
        yield [series, EQUALS, value, ", which stands for it below."]
    if proof.common is None:
        yield ["The sides share a recurrence in one integer. Its initial values agree in the same way, in the others."]
        return
    for name, side in zip("LR", proof.sides):
        yield [Math(name, name), EQUALS, side.formula]
        yield from _steps(side.steps)
        if side.summed is not None:
            lead = "  Summing, with the terms at the ends of each stretch added directly: "
            yield [lead, *equation(name, side.summed), "."]
        if side.homogeneous is not None:
            lead = "  It satisfies " if side.summed is None else "  Hence "
            if side.is_right_factor:
                lead = (
                    "  A right factor of a homogeneous multiple of this recurrence holds too, by its initial values: "
                )
            yield [lead, *equation(name, side.homogeneous), "."]
    common = equation(_unused_letter(side.formula for side in proof.sides), proof.common)
    yield ["Both sides satisfy ", *common, ", which gives each value but those below."]
    for index, value in proof.values:
        yield ["  ", value_name("L", index), EQUALS, value_name("R", index), EQUALS, value]
    if proof.shown_for:
        yield ["That proves it for ", *listed([[c] for c in proof.shown_for]), "."]
        yield ["The other integers form finitely many cones and strips, on each of which it is proved in the same way."]


def _sequence_refutation(refutation: SequenceRefutation) -> Iterator[Line]:
    for name, value in refutation.fixed:
        yield ["With ", symbol(name), EQUALS, number(value), ":"]
    places = [
        *(["integer ", symbol(name)] for name in refutation.integers),
        *map(condition_line, refutation.conditions),
    ]
    if places:
        yield ["For ", *listed(places), ":"]
    first, *second = refutation.values
    finding = (
        [" the left side is ", first, " and the right side is ", *second]
        if second
        else [" the left side minus the right side is ", first]
    )
    yield ["False: at ", symbol(refutation.variable), EQUALS, refutation.index, *finding, "."]


def _constant_proof(proof: ConstantProof) -> Iterator[Line]:
    yield ["True: ", Math("L = R", "L = R"), ", since their exact values are the same."]
    for name, side, value in zip("LR", proof.sides, proof.values):
        yield [Math(name, name), EQUALS, side, *([EQUALS, value] if value != side else [])]


def _series_proof(proof: SeriesProof) -> Iterator[Line]:
    x, (left, right), unknown = symbol(proof.variable), proof.sides, _unused_letter(proof.sides)
    yield ["True: ", left, EQUALS, right, " near ", x, EQUALS, ZERO, ", and wherever both sides continue analytically."]
    yield from _steps(proof.steps)
    lead = ["Summing, with the boundary terms, the difference ", Math(unknown, unknown), " of the sides satisfies "]
    yield [*lead, Applied(proof.summed, unknown), EQUALS, proof.rhs, "."]
    if proof.rhs != ZERO:
        yield ["Hence ", Applied(proof.homogeneous, unknown), EQUALS, ZERO, "."]
    yield [
        "A Laurent series that solves this and is not zero starts with an exponent of at most ",
        number(proof.last),
        ".",
    ]
    for exponent, c in proof.coefficients.items():
        yield ["  Both sides have the coefficient ", c, " of ", power(x, number(exponent)), "."]


def _series_refutation(refutation: SeriesRefutation) -> Iterator[Line]:
    monomial, (left, right) = power(symbol(refutation.variable), number(refutation.exponent)), refutation.coefficients
    yield ["False: the coefficient of ", monomial, " is ", left, " on the left and ", right, " on the right."]
