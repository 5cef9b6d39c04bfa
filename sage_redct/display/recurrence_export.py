"""A recurrence with its right-hand side and its initial values, as text for other systems."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..errors import InputError, UnsupportedError
from ..formulas.formula import (
    MULTIPLY,
    ONE,
    ZERO,
    Formula,
    add,
    brief,
    free_symbols,
    is_reciprocal,
    negative,
    number,
    replaced,
    symbol,
)
from ..formulas.result_formulas import formula_of, relation_parts
from ..formulas.sage_bridge import to_sage
from ..formulas.spelling import plain
from ..runtime.calls import shown
from ..summands.operator_terms import OperatorTerms
from .export import _LANGUAGES, _Language
from .typesetting import signed_sum

_SYSTEMS = ("maple", "mathematica", "sympy", "pari", "oeis")

# What right-hand sides and values hold beyond the coefficients of operators, by name and number of arguments.
# The arguments go in as they are, or as <0> in brackets where they need them.
_CALLS: dict[tuple[str, int], tuple[str | None, ...]] = {
    ("binomial", 2): ("binomial({0}, {1})", "Binomial[{0}, {1}]", *["binomial({0}, {1})"] * 3),
    ("factorial", 1): ("factorial({0})", "Factorial[{0}]", "factorial({0})", "<0>!", "<0>!"),
    ("floor", 1): ("floor({0})", "Floor[{0}]", *["floor({0})"] * 3),
    ("ceil", 1): ("ceil({0})", "Ceiling[{0}]", "ceiling({0})", "ceil({0})", "ceiling({0})"),
    ("abs", 1): ("abs({0})", "Abs[{0}]", "Abs({0})", "abs({0})", "abs({0})"),
    ("harmonic_number", 1): ("harmonic({0})", "HarmonicNumber[{0}]", "harmonic({0})", "harmonic({0})", "H({0})"),
    ("harmonic_number", 2): (
        "harmonic({0}, {1})",
        "HarmonicNumber[{0}, {1}]",
        *["harmonic({0}, {1})"] * 2,
        "H({0}, {1})",
    ),
    ("fibonacci", 1): ("combinat:-fibonacci({0})", "Fibonacci[{0}]", *["fibonacci({0})"] * 2, "Fibonacci({0})"),
    ("lucas_number", 1): (
        "(2*combinat:-fibonacci({0} + 1) - combinat:-fibonacci({0}))",
        "LucasL[{0}]",
        "lucas({0})",
        "(2*fibonacci({0} + 1) - fibonacci({0}))",
        "Lucas({0})",
    ),
    ("catalan_number", 1): (
        "(binomial(2*<0>, {0})/({0} + 1))",
        "CatalanNumber[{0}]",
        "catalan({0})",
        "(binomial(2*<0>, {0})/({0} + 1))",
        "Catalan({0})",
    ),
    ("rising_factorial", 2): (
        "pochhammer({0}, {1})",
        "Pochhammer[{0}, {1}]",
        "rf({0}, {1})",
        "(binomial({0} + {1} - 1, {1})*<1>!)",
        "Pochhammer({0}, {1})",
    ),
    ("falling_factorial", 2): (
        "pochhammer({0} - <1> + 1, {1})",
        "FactorialPower[{0}, {1}]",
        "ff({0}, {1})",
        "(binomial({0}, {1})*<1>!)",
        "(binomial({0}, {1})*<1>!)",
    ),
    ("psi", 1): ("Psi({0})", "PolyGamma[{0}]", "digamma({0})", "psi({0})", "psi({0})"),
    ("psi", 2): ("Psi({0}, {1})", "PolyGamma[{0}, {1}]", "polygamma({0}, {1})", None, "psi({0}, {1})"),
    ("bessel_J", 2): ("BesselJ({0}, {1})", "BesselJ[{0}, {1}]", *["besselj({0}, {1})"] * 2, "BesselJ({0}, {1})"),
    ("bessel_I", 2): ("BesselI({0}, {1})", "BesselI[{0}, {1}]", *["besseli({0}, {1})"] * 2, "BesselI({0}, {1})"),
    ("legendre_P", 2): (
        "LegendreP({0}, {1})",
        "LegendreP[{0}, {1}]",
        "legendre({0}, {1})",
        "pollegendre({0}, {1})",
        "LegendreP({0}, {1})",
    ),
    ("hermite", 2): ("HermiteH({0}, {1})", "HermiteH[{0}, {1}]", "hermite({0}, {1})", "polhermite({0}, {1})", None),
    ("laguerre", 2): (
        "LaguerreL({0}, {1})",
        "LaguerreL[{0}, {1}]",
        "laguerre({0}, {1})",
        "pollaguerre({0}, 0, {1})",
        None,
    ),
    ("chebyshev_T", 2): (
        "ChebyshevT({0}, {1})",
        "ChebyshevT[{0}, {1}]",
        "chebyshevt({0}, {1})",
        "polchebyshev({0}, 1, {1})",
        "ChebyshevT({0}, {1})",
    ),
    ("chebyshev_U", 2): (
        "ChebyshevU({0}, {1})",
        "ChebyshevU[{0}, {1}]",
        "chebyshevu({0}, {1})",
        "polchebyshev({0}, 2, {1})",
        "ChebyshevU({0}, {1})",
    ),
}
# PARI and the OEIS spell the rest as Maple does, but for these.
_UNLIKE_MAPLE: dict[tuple[str, int], tuple[str | None, str | None]] = {
    ("gamma", 1): ("gamma({0})", "Gamma({0})"),
    ("zeta", 1): ("zeta({0})", "zeta({0})"),
    ("euler_gamma", 0): ("Euler", "gamma"),
    ("erf", 1): ("(1 - erfc({0}))", "erf({0})"),
}


class Exported(NamedTuple):
    """``operator(a) = rhs`` for ``variable >= start``, under Sage's relations ``conditions``. ``values`` are Sage expressions."""

    operator: OperatorTerms
    rhs: Formula
    variable: str
    start: Any
    conditions: Sequence[Any]
    values: Mapping[Any, Any]


def _language(system: str, renamed: Mapping[str, str]) -> _Language:
    column = _SYSTEMS.index(system)
    spellings = {key: own[column] for key, own in _CALLS.items()}
    if system not in _LANGUAGES:
        spellings |= {key: own[system == "oeis"] for key, own in _UNLIKE_MAPLE.items()}
    base: Any = _LANGUAGES.get(system, _LANGUAGES["maple"])

    class WithCalls(base):
        title = {"pari": "PARI", "oeis": "the OEIS"}.get(system, base.title)

        def is_free(self, name: str) -> bool:
            if system == "pari":  # which has hundreds of names in lower case
                return bool(re.fullmatch(r"[A-HJ-NP-Za-z](_?[0-9]+)?", name))
            return name.isidentifier() if system == "oeis" else bool(super().is_free(name))

        def text(self, formula: Formula) -> str:
            key = formula.head, len(formula.args)
            if is_reciprocal(formula):
                return str(self.product([formula]))
            if key not in spellings:
                return str(super().text(formula))
            if (template := spellings[key]) is None:
                raise UnsupportedError(f"cannot write {brief(formula)} for {self.title}; export homogeneous() instead")
            operands = [self._operand(arg) for arg in formula.args]
            text = re.sub("<(.)>", lambda match: f"{{operands[{match[1]}]}}", template)
            return text.format(*map(self.text, formula.args), operands=operands)

    return WithCalls(renamed)


class _Writer:
    def __init__(self, recurrence: Exported, system: str, function: str, names: Mapping[Any, Any]) -> None:
        self.recurrence, self.function = recurrence, function
        self.values = {formula_of(to_sage(ZERO) + n): formula_of(value) for n, value in recurrence.values.items()}
        self.start = formula_of(to_sage(ZERO) + recurrence.start)
        self.conditions = list(map(relation_parts, recurrence.conditions))
        formulas = [recurrence.rhs, self.start, *self.values.values(), *(c for _, c in recurrence.operator.written())]
        formulas += [side for left, _, right in self.conditions for side in (left, right)]
        symbols = {recurrence.variable}.union(*map(free_symbols, formulas))
        if function in symbols:
            raise InputError(
                f"{function} is a symbol of the recurrence; give the sequence another name, with function="
            )
        chosen = {str(old): str(new) for old, new in names.items()}
        self.renamed = {name: chosen.get(name, plain(name)) for name in [*symbols, function]}
        if len(set(self.renamed.values())) < len(self.renamed):
            raise InputError("two symbols, or a symbol and the sequence, would have the same name; change names=")
        self.language = _language(system, self.renamed)
        self.order = max(recurrence.operator.terms)[0]

    def plus(self, formula: Formula, step: int) -> Formula:
        return formula_of(to_sage(add(formula, number(step))))

    def value(self, index: Formula) -> str:
        return self.language.call(self.language.name(self.function, "Function"), [self.language.text(index)])

    def terms(self, back: int) -> list[tuple[Formula, Formula]]:
        """Indices with their coefficients, the highest first, in the equation at ``n - back``."""
        operator, name = self.recurrence.operator, self.recurrence.variable
        variable = operator.ring.field.position(name)
        moved = operator._replace(terms={e: c.shifted(variable, -back) for e, c in operator.terms.items()})
        return [(add(symbol(name), number(i - back)), c) for (i,), c in moved.normalised().written(factored=True)]

    def rhs(self, back: int) -> Formula:
        name, rhs = self.recurrence.variable, self.recurrence.rhs
        return formula_of(to_sage(replaced(rhs, {name: add(symbol(name), number(-back))}))) if back else rhs

    def times(self, c: Formula, value: str) -> str:
        return self.language.product(c.args if c.head == MULTIPLY else [c], [value])

    def claim(self, back: int = 0) -> str:
        text = self.language.text
        own = (symbol(self.recurrence.variable), ">=", self.plus(self.start, back))
        return ", ".join(f"{text(left)} {sign} {text(right)}" for left, sign, right in [own, *self.conditions])

    def equations(self, sign: str) -> list[str]:
        text = self.language.text
        left = signed_sum([self.times(c, self.value(index)) for index, c in self.terms(0)])
        pairs = [(left, self.rhs(0)), *((self.value(n), value) for n, value in self.values.items())]
        return [f"{side}{sign}{text(value)}" for side, value in pairs]

    def solved(self, value: Any) -> tuple[Formula, str]:
        """The coefficient of the term at ``n``, and what that product equals."""
        (_, lead), *lower = self.terms(self.order)
        pieces, rhs = [self.times(negative(c), value(index)) for index, c in lower], self.rhs(self.order)
        return lead, signed_sum(pieces + [self.language.text(rhs)] * (rhs != ZERO or not pieces))

    def for_pari(self) -> str:
        text, taken = self.language.text, set(self.renamed.values())
        last, vector = (
            next(name for i in range(99) if (name := letter + str(i or "")) not in taken) for letter in "Nv"
        )
        n, self.renamed[last] = symbol(self.recurrence.variable), last

        def entry(index: Formula) -> str:
            return f"{vector}[{text(self.plus(add(index, negative(self.start)), 1))}]"

        lead, rest = self.solved(entry)
        step = rest if lead == ONE else f"({rest})/({text(lead)})"
        cases = "".join(f"{text(n)} == {text(index)}, {text(value)}, " for index, value in self.values.items())
        name, first = self.language.name(self.function), text(self.start)
        return (
            f'{name}({last}) = if({last} < {first}, error("the recurrence starts at {first}")); '
            f"my({vector} = vector({text(self.plus(add(symbol(last), negative(self.start)), 1))})); "
            f"for({text(n)} = {first}, {last}, {entry(n)} = {f'if({cases}{step})' if cases else step}); {vector}[#{vector}];"
        )

    def for_oeis(self) -> str:
        lead, rest = self.solved(self.value)
        left, values = self.times(lead, self.value(symbol(self.recurrence.variable))), self.equations(" = ")[1:]
        equation = re.sub(r"\((\w+) - (\d+)\)", r"(\1-\2)", f"{left} = {rest}")
        return f"{equation} for {self.claim(self.order)}{', with ' * bool(values)}{', '.join(values)}."


def exported_recurrence(recurrence: Exported, system: Any, function: Any, names: Any) -> str:
    if not isinstance(system, str) or system.lower() not in _SYSTEMS:
        raise InputError(f"the system must be 'maple', 'mathematica', 'sympy', 'pari' or 'oeis', not {shown(system)}")
    system = system.lower()
    if not isinstance(function, str) or not function.isidentifier() or not isinstance(names, Mapping):
        raise InputError("function must be a name, and names a dictionary from old names to new ones")
    writer = _Writer(recurrence, system, function, names)
    if system == "oeis":
        return writer.for_oeis()
    if system == "pari":
        return writer.for_pari() + f"  /* for {writer.claim()} */" * bool(recurrence.conditions)
    if system == "sympy":
        equation, values = writer.equations(", ")[0], writer.equations(": ")[1:]
        text = f"(Eq({equation}), {{{', '.join(values)}}})"
    else:
        text = f"{{{', '.join(writer.equations(' = ' if system == 'maple' else ' == '))}}}"
    if recurrence.conditions or not writer.order:  # else the initial values show where it starts
        text += f"  (* for {writer.claim()} *)" if system == "mathematica" else f"  # for {writer.claim()}"
    return text
