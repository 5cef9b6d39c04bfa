"""An operator applied to an unknown function, as text for other computer algebra systems."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from fractions import Fraction

from ..errors import InputError, UnsupportedError
from ..formulas.formula import ADD, MULTIPLY, NUMBER, POWER, SYMBOL, Formula, brief, free_symbols, number, split_product
from ..formulas.spelling import plain
from ..modules.kinds import DILATION_BASE
from ..modules.monomials import Exponents
from .typesetting import signed_sum

# The constants, and the functions of one argument, that mean the same in Maple, Mathematica and SymPy.
_SPELLINGS = {
    ("I", 0): ("I", "I", "I"),
    ("pi", 0): ("Pi", "Pi", "pi"),
    ("euler_gamma", 0): ("gamma", "EulerGamma", "EulerGamma"),
    ("golden_ratio", 0): ("((1 + 5^(1/2))/2)", "GoldenRatio", "GoldenRatio"),
    ("gamma", 1): ("GAMMA", "Gamma", "gamma"),
    ("zeta", 1): ("Zeta", "Zeta", "zeta"),
    **{
        (name, 1): (name, name.capitalize(), name)
        for name in ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "factorial", "erf")
    },
}


class _Language(ABC):
    """``renamed`` gives each name its new one."""

    title: str
    column: int
    brackets, power_sign = "()", "^"

    def __init__(self, renamed: Mapping[str, str]) -> None:
        self._renamed = renamed

    @abstractmethod
    def is_free(self, name: str) -> bool:
        """Whether the language reads a name as a symbol with no meaning of its own."""

    @abstractmethod
    def derivative(self, value: str, orders: Sequence[tuple[str, int]]) -> str: ...

    def quoted(self, name: str, kind: str) -> str:
        raise InputError(f"{name!r} cannot be a name in {self.title}; choose another, as in names={{{name!r}: 'u'}}")

    def fraction(self, value: Fraction) -> str:
        return str(number(value))

    def name(self, name: str, kind: str = "Symbol") -> str:
        name = self._renamed[name]
        return name if self.is_free(name) else self.quoted(name, kind)

    def call(self, name: str, arguments: Sequence[str]) -> str:
        return name + self.brackets[0] + ", ".join(arguments) + self.brackets[1]

    def text(self, formula: Formula) -> str:
        head, args = formula
        if head == NUMBER:
            return ("-" if args[0] < 0 else "") + self.fraction(abs(args[0]))
        if head == SYMBOL:
            return self.name(args[0])
        if head == ADD:
            return signed_sum([self.text(term) for term in args])
        if head == MULTIPLY:
            return self.product(args)
        if head == POWER:
            return self._operand(args[0]) + self.power_sign + self._operand(args[1])
        if (head, len(args)) not in _SPELLINGS:
            raise UnsupportedError(f"cannot write {brief(formula)} for {self.title}; give that constant a variable")
        spelling = _SPELLINGS[head, len(args)][self.column]
        return self.call(spelling, [self.text(arg) for arg in args]) if args else spelling

    def _operand(self, formula: Formula) -> str:
        text = self.text(formula)
        is_loose = formula.head in (ADD, MULTIPLY, POWER) or (formula.head == NUMBER and not text.isdigit())
        return f"({text})" if is_loose else text

    def product(self, factors: Sequence[Formula], last: Sequence[str] = ()) -> str:
        """The product of some formulas and of the text in ``last``."""
        coefficient, numerator, denominator = split_product(factors)
        above, below = [*map(self._factor, numerator), *last], map(self._factor, denominator)
        if abs(coefficient) != 1 or not above:
            above.insert(0, self.fraction(abs(coefficient)))
        return ("-" if coefficient < 0 else "") + "/".join(["*".join(above), *below])

    def _factor(self, formula: Formula) -> str:
        return self.text(formula) if formula.head == POWER else self._operand(formula)


class _Maple(_Language):
    title, column = "Maple", 0
    _TAKEN = re.compile(
        "D|I|O|Pi|Catalan|Digits|FAIL|NULL|Order|false|gamma|infinity|true|undefined|Beta|Chi|GAMMA|Psi|Zeta|diff|"
        "and|assuming|break|by|catch|description|do|done|elif|else|end|error|export|fi|finally|for|from|global|if|"
        "implies|in|intersect|local|minus|mod|module|next|not|od|option|options|or|proc|quit|read|return|save|stop|"
        "subset|then|to|try|union|until|use|uses|while|xor|exp|ln|log|sinh?|cosh?|tanh?|factorial|erf|"
        "sum|Sum|add|mul|product|Product|int|Int|Diff|limit|Limit|series|seq|op|nops|map|subs|eval|evalf|solve|rsolve|"
        "dsolve|expand|factor|simplify|normal|collect|coeff|degree|order|type|abs|sign|signum|max|min|floor|ceil|round|"
        "trunc|frac|sqrt|root|binomial|pochhammer|harmonic|hypergeom|Re|Im|sec|csc|cot|arcsin|arccos|arctan|Ei|Si|Ci|"
        "Li|Shi|gcd|lcm|rem|quo|numer|denom|length|time|list|set|table|array|string|symbol|name|integer|float|rational|"
        "constants|lhs|rhs|print|plot|sort|convert|piecewise|euler|bernoulli|polylog|args|nargs|procname"
    )

    def is_free(self, name: str) -> bool:
        return bool(re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII)) and not self._TAKEN.fullmatch(name)

    def derivative(self, value: str, orders: Sequence[tuple[str, int]]) -> str:
        return self.call("diff", [value, *(x if order == 1 else f"{x}${order}" for x, order in orders)])


class _Mathematica(_Language):
    title, column, brackets = "Mathematica", 1, "[]"

    def is_free(self, name: str) -> bool:
        # All of its own names start with a capital, and an underscore makes a pattern.
        return bool(re.fullmatch(r"[a-z][A-Za-z0-9]*|[A-Z][0-9]+|[ABFGHJLMP-Z]", name))

    def derivative(self, value: str, orders: Sequence[tuple[str, int]]) -> str:
        return self.call("D", [value, *(f"{{{x}, {order}}}" for x, order in orders)])


class _SymPy(_Language):
    title, column, power_sign = "SymPy", 2, "**"

    def is_free(self, name: str) -> bool:
        return bool(re.fullmatch(r"[a-z](_?[0-9]+)?", name))

    def quoted(self, name: str, kind: str) -> str:
        return f"{kind}({name!r})"

    def fraction(self, value: Fraction) -> str:
        above, below = number(value.numerator), number(value.denominator)
        return str(above) if value.denominator == 1 else f"Rational({above}, {below})"

    def derivative(self, value: str, orders: Sequence[tuple[str, int]]) -> str:
        return self.call("Derivative", [value, *(f"({x}, {order})" for x, order in orders)])


_LANGUAGES: dict[str, type[_Language]] = {"maple": _Maple, "mathematica": _Mathematica, "sympy": _SymPy}


def exported(
    terms: Sequence[tuple[Exponents, Formula]], generators: Sequence[str], system: str, function: str, names: object
) -> str:
    if system not in _LANGUAGES:
        raise InputError(f"the system must be 'maple', 'mathematica', 'sympy' or 'latex', not {system!r}")
    if not isinstance(function, str) or not isinstance(names, Mapping):
        raise InputError("function must be a name, and names a dictionary from old names to new ones")
    arguments = list(dict.fromkeys(name[1:] for name in generators))
    symbols, chosen = (
        set(arguments).union(*(free_symbols(c) for _, c in terms)),
        {str(a): str(b) for a, b in names.items()},
    )
    if function in symbols:
        raise InputError(f"{function} is a variable of the operator; give the function another name, with function=")
    renamed = {name: chosen.get(name, plain(name)) for name in [*symbols, function]}
    if len(set(renamed.values())) < len(renamed):
        raise InputError("two variables, or a variable and the function, would have the same name; change names=")
    language, pieces = _LANGUAGES[system](renamed), []
    for monomial, c in terms:
        exponents = {name: e for name, e in zip(generators, monomial) if e}
        points = [language.name(x) + (f" + {exponents['S' + x]}" if "S" + x in exponents else "") for x in arguments]
        value = language.call(language.name(function, "Function"), points) if points else language.name(function)
        for i, x in enumerate(arguments):
            if "Q" + x in exponents:
                points[i] = "*".join([*[language.name(DILATION_BASE)] * exponents["Q" + x], points[i]])
        if orders := [(language.name(x), exponents["D" + x]) for x in arguments if "D" + x in exponents]:
            value = language.derivative(value, orders)
        pieces.append(language.product(c.args if c.head == MULTIPLY else [c], [value]))
    return signed_sum(pieces)
