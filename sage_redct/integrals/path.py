"""Where an integrand may fail to be analytic between its ends, and the conditions that keep such points away."""

from __future__ import annotations

from fractions import Fraction
from math import prod

from flint import arb, fmpq, fmpz_poly

from ..arithmetic.polynomials import Polynomial, coefficients, degree
from ..arithmetic.rational import Rational
from ..errors import UnsupportedError
from ..formulas.formula import ADD, MULTIPLY, POWER, SYMBOL, Formula, brief, replaced, symbol
from .local.table import known_call, spelt_out
from .parameters import Parameters
from .variables import X, factors, varies

# An end is a number, or None for the infinity on its side.
End = Fraction | None


class IrrationalZeroError(UnsupportedError):
    """A factor vanishes inside the path, at an irrational number in the ball ``root``."""

    def __init__(self, message: str, factor: Polynomial, root: arb) -> None:
        super().__init__(message)
        self.factor, self.root = factor, root


def analytic_parts(parameters: Parameters, formula: Formula) -> list[tuple[Formula, Formula | None]]:
    """
    Pairs ``(part, exponent)``: the formula is analytic where all parts are positive.

    A part need only be nonzero if its exponent is an integer. Degrees of polynomials become natural numbers.
    """
    head, args = formula
    if not varies(formula) or head == SYMBOL:
        return []
    if head in (ADD, MULTIPLY, "exp", "log", POWER):
        inner = [pair for arg in args for pair in analytic_parts(parameters, arg)]
        if head == POWER and (parameters.variables.rational(args[1]).as_integer() or -1) < 0:
            return [*inner, (args[0], args[1])]
        if (head, len(args)) == ("log", 1):
            return [*inner, (args[0], None)]
        if head != "log":
            return inner
    if (other := spelt_out(formula)) is not None:
        return analytic_parts(parameters, other)
    found = known_call(formula)
    if found is None or any(varies(x) for name, x in found.values.items() if name != "z"):
        hint = "; write * for a product" * (len(head) == 1)
        raise UnsupportedError(f"it is not known where {head}, with these arguments, is analytic on the path{hint}")
    behaviour = found.behaviour
    if behaviour.degree:
        _require_natural(parameters, found.formula(behaviour.degree), head)
    exponent = found.formula(behaviour.entire_if) if behaviour.entire_if else None
    if exponent is not None and parameters.is_integer(parameters.variables.rational(exponent)):
        return analytic_parts(parameters, found.argument)
    return [
        *analytic_parts(parameters, found.argument),
        *((found.formula(own), exponent) for own in behaviour.positive),
    ]


def made_integer(parameters: Parameters, formula: Formula | None) -> bool:
    """Whether a value is an integer, once its symbols are taken as integers where the user has not chosen those."""
    if formula is None:
        return False
    variables = parameters.variables
    value = variables.rational(formula)
    if not parameters.are_named and value.denominator.is_one() and not value.variables() & variables.slots.keys():
        parameters.make_integers(variables.symbols(value) & set(variables.names))
    return parameters.is_integer(value)


def _require_natural(parameters: Parameters, formula: Formula, name: str) -> None:
    variables = parameters.variables
    value = variables.rational(formula)
    generic = variables.symbols(value) - parameters.integers
    if not (made_integer(parameters, formula) and parameters.require(value, is_strict=False)):
        raise UnsupportedError(
            f"under an integral the degree of {name} must be a natural number, unlike {brief(formula)}"
        )
    for own in sorted(generic):
        parameters.require(variables.field.generator(own), is_strict=False)


class Path:
    """The open interval between two ends, with the points inside it at which the integrand must be expanded."""

    def __init__(self, parameters: Parameters, lower: End, upper: End, name: str = "x") -> None:
        self.parameters, self.variables, self.lower, self.upper = parameters, parameters.variables, lower, upper
        self.cuts: list[Rational] = []
        self._name = name

    def examine(self, integrand: Formula) -> None:
        for part, exponent in analytic_parts(self.parameters, integrand):
            is_whole = exponent is not None and self.parameters.is_integer(self.variables.rational(exponent))
            if not self.is_positive(part, may_choose=is_whole) and not made_integer(self.parameters, exponent):
                shown = brief(replaced(part, {X: symbol(self._name)}))
                raise UnsupportedError(f"the path meets a branch cut: {shown} is not positive all along it")

    def is_positive(self, part: Formula, may_choose: bool = False) -> bool:
        """Whether a formula is positive off the cuts. Unless one ``may_choose`` its sign, it is asked to be if it can."""
        value = self.variables.rational(part)
        if not value:
            return False
        constant, signs = value, []
        for p, exponent in factors(value)[1]:
            if X in self.variables.symbols(Rational(p)):
                constant /= Rational(p) ** exponent
                own = self._factor_sign(p, may_choose)
                signs.append(own if exponent % 2 else 1)
        return not may_choose and all(signs) and self.parameters.require(constant * prod(signs))

    def sign(self, p: Polynomial) -> int:
        """The sign of an irreducible factor that holds the variable, or 0 if that changes, at a cut."""
        return self._factor_sign(p, False)

    def _factor_sign(self, p: Polynomial, may_be_complex: bool) -> int:
        variables, value = self.variables, Rational(p)
        if not variables.is_rational_in_x(value):
            return self._sign_by_terms(p)
        if value.variables() == {0}:
            return self._numerical_sign(p)
        if may_be_complex and self._has_no_real_zero(p):
            return 0
        parts = [Rational(c) for c in coefficients(p, 0)]
        if len(parts) == 3 and self.lower is None and self.upper is None:
            halves = [parts]
        else:
            halves = [self._on_half_line(parts, *ends) for ends in self._halves()]
        signs = {self._common_sign(half, len(halves) == 1 and self.lower is self.upper is None) for half in halves}
        if len(signs) == 1 and 0 not in signs:
            return signs.pop()
        if len(parts) != 2:
            raise UnsupportedError(f"cannot keep the zeros of {self._shown(p)} off the path")
        root = -parts[0] / parts[1]
        margins = [root - end for end in [self.lower] if end is not None]
        margins += [end - root for end in [self.upper] if end is not None]
        self.parameters.require_real(root)
        if not all(map(self.parameters.require, margins)):
            raise UnsupportedError(f"cannot tell where {self._shown(p)} vanishes")
        return self._cut(root)

    def _has_no_real_zero(self, p: Polynomial) -> bool:
        """Whether a factor holds ``I``, with a real or an imaginary part that keeps its sign."""
        unit = next((slot for slot, formula in self.variables.slots.items() if formula.head == "I"), None)
        if unit is None or degree(p, unit) != 1:
            return False
        parts = sorted((c for c in coefficients(p, unit) if c), key=lambda c: degree(c, 0))
        self.parameters.require_real(Rational(parts[-1]))
        if degree(parts[0], 0) or not self.parameters.sign(Rational(parts[0])):
            return False
        if self.lower is None or self.upper is None:  # no zero may reach an infinite end either
            for own, _ in factors(Rational(coefficients(parts[-1], 0)[-1]))[1]:
                self.parameters.exclude(own)
        return True

    def _shown(self, p: Polynomial) -> str:
        return brief(replaced(self.variables.expanded(Rational(p)), {X: symbol(self._name)}))

    def _cut(self, point: Rational) -> int:
        if point not in self.cuts:
            self.cuts.append(point)
        return 0

    def _halves(self) -> list[tuple[End, End]]:
        return (
            [(None, Fraction(0)), (Fraction(0), None)]
            if self.lower is self.upper is None
            else [(self.lower, self.upper)]
        )

    def _on_half_line(self, parts: list[Rational], lower: End, upper: End) -> list[Rational]:
        """The coefficients of a polynomial in ``u > 0`` that has the same sign."""
        u = self.variables.field.generator(0)
        if lower is not None and upper is not None:
            above, below = u * upper + lower, u + 1
        else:
            above, below = (u + lower if lower is not None else -u + (upper or 0)), u**0
        total = sum((c * above**i * below ** (len(parts) - 1 - i) for i, c in enumerate(parts)), u * 0)
        return [Rational(c) for c in coefficients(total.numerator, 0)]

    def _common_sign(self, parts: list[Rational], is_whole_line: bool) -> int:
        """The sign of a polynomial on the closed half line, by Descartes' rule or its discriminant; 0 if it has none."""
        trial = self.parameters.copy()
        side = trial.known_sign(parts[-1]) or trial.sign(parts[0])
        if not (trial.require(parts[0] * side) and trial.require(parts[-1] * side)):
            return 0
        holds = not is_whole_line and all(trial.is_nonnegative(c * side) for c in parts[1:-1])
        if not holds and len(parts) == 3:
            holds = trial.require(4 * parts[0] * parts[2] - parts[1] ** 2)
        if not holds and (is_whole_line or not all(trial.require(c * side, is_strict=False) for c in parts[1:-1])):
            return 0
        self.parameters.adopt(trial)
        return side

    def _numerical_sign(self, p: Polynomial) -> int:
        dense = fmpz_poly([int(c.leading_coefficient()) for c in coefficients(p, 0)])
        lower, upper = (
            None if end is None else fmpq(end.numerator, end.denominator) for end in (self.lower, self.upper)
        )
        if dense.degree() == 1:
            root = fmpq(-dense[0], dense[1])
            if (lower is None or root > lower) and (upper is None or root < upper):
                return self._cut(self.variables.field(Fraction(int(root.p), int(root.q))))
        else:
            for z, _ in dense.complex_roots():
                if z.imag.is_zero() and not (
                    (lower is not None and z.real < lower) or (upper is not None and z.real > upper)
                ):
                    is_inside = (lower is None or z.real > lower) and (upper is None or z.real < upper)
                    message = f"{self._shown(p)} vanishes on the path, at an irrational point"
                    raise IrrationalZeroError(message, p, z.real) if is_inside else UnsupportedError(message)
        if lower is not None and upper is not None:
            inside = (lower + upper) / 2
        else:
            inside = lower + 1 if lower is not None else upper - 1 if upper is not None else fmpq(0)
        return 1 if dense(inside) > 0 else -1

    def _sign_by_terms(self, p: Polynomial) -> int:
        """For a factor that holds roots or exponentials of the variable, which are positive off the cuts."""
        variables, signs = self.variables, set()
        self.parameters.require_real(Rational(p))
        slots = [slot for slot in Rational(p).variables() if slot in variables.slots and varies(variables.slots[slot])]
        parts = [p]
        for slot in slots:
            head, args = variables.slots[slot]
            if head != "exp" and not (head == POWER and self.is_positive(args[0])):
                raise UnsupportedError(f"cannot find the zeros of {self._shown(p)} on the path")
            parts = [c for part in parts for c in coefficients(part, slot) if c]
        for part in parts:
            formula = variables.expanded(Rational(part))
            signs.add(
                1 if self.is_positive(formula) else -1 if self.is_positive(variables.expanded(-Rational(part))) else 0
            )
        if len(signs) > 1 or 0 in signs:
            raise UnsupportedError(f"cannot find the zeros of {self._shown(p)} on the path")
        return signs.pop()
