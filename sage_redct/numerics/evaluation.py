"""A formula compiled to nested functions of a point, so that a summand is read once for all its terms."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from flint import acb, arb, ctx, fmpq

from ..formulas.formula import ADD, INTEGRAL, LIST, MULTIPLY, NUMBER, POWER, PRODUCT, SUM, SYMBOL, Formula, free_symbols
from ..runtime.budget import checkpoint
from .special.methods import METHODS, Method, meets_ray
from .special.rewriting import rewritten_call
from .values import (
    NOUGHT,
    UNIT,
    NoValueError,
    OutsideDomainError,
    PoleError,
    Value,
    floor,
    integer,
    no_ball,
    raised,
    shortened,
)

Point = Mapping[str, Value]
Evaluator = Callable[[Point], Value]

_TERMS_BETWEEN_CHECKPOINTS = 256


class TooManyTermsError(NoValueError):
    """The sums are longer than the caller will wait for."""


class Compiler:
    """
    Makes evaluators, which raise ``NoValueError`` or return a ball that is not finite where they find no value.

    Together they take at most ``terms`` values of summands and integrands. They run at the working precision of their
    caller, and so does quadrature unless it is given fewer ``integral_bits``.
    """

    def __init__(self, terms: int, integral_bits: int | None = None) -> None:
        self.terms, self.integral_bits = terms, integral_bits

    def _count_term(self) -> None:
        self.terms -= 1
        if not self.terms % _TERMS_BETWEEN_CHECKPOINTS:
            checkpoint()

    def compiled(self, formula: Formula, holomorphic_in: frozenset[str] = frozenset()) -> Evaluator:
        """A finite value also proves the formula holomorphic on the balls of the symbols in ``holomorphic_in``."""
        head, args = formula
        if head == NUMBER:
            value = fmpq(args[0].numerator, args[0].denominator)
            return lambda _: value
        if head == SYMBOL:
            return _looked_up(args[0])
        if head in (SUM, PRODUCT) and len(args) == 4:
            return self._over_range(formula, holomorphic_in)
        if head == INTEGRAL and len(args) == 4:
            return self._by_quadrature(formula, holomorphic_in)
        if head == "derivative":
            return _nothing
        parts = [self.compiled(arg, holomorphic_in) for arg in args]
        if head == LIST:
            return lambda point: [part(point) for part in parts]
        if head == ADD:
            return _added(parts)
        if head == MULTIPLY:
            return _multiplied(parts)
        if head == POWER:
            return _raised(parts[0], parts[1], bool(holomorphic_in and holomorphic_in & free_symbols(args[0])))
        is_varying = bool(holomorphic_in and holomorphic_in & free_symbols(formula))
        method = METHODS.get((head, len(args))) or METHODS.get((head, None))
        if method is None:
            return self._through_sage(head, parts, holomorphic_in)
        if [arg.head == LIST for arg in args] != [head == "hypergeometric" and i < 2 for i in range(len(args))]:
            return _nothing
        return _called(method if is_varying else Method(method.value), parts)

    def _over_range(self, formula: Formula, holomorphic_in: frozenset[str]) -> Evaluator:
        body, (_, (index,)), *bounds = formula.args
        if any(holomorphic_in & free_symbols(bound) for bound in bounds):
            return _nothing
        term, is_sum = self.compiled(body, holomorphic_in - {index}), formula.head == SUM
        lower, upper = map(self.compiled, bounds)

        def value(point: Point) -> Value:
            inner, total = dict(point), NOUGHT if is_sum else UNIT
            try:
                first, last = -floor(-lower(point)), floor(upper(point))
                if last - first >= self.terms:
                    raise TooManyTermsError
                for k in range(first, last + 1):
                    self._count_term()
                    inner[index] = fmpq(k)
                    total = shortened(total + term(inner) if is_sum else total * term(inner))
            except (PoleError, OutsideDomainError):
                raise NoValueError from None
            return total

        return value

    def _by_quadrature(self, formula: Formula, holomorphic_in: frozenset[str]) -> Evaluator:
        """Along the segment between finite bounds. Arb's bound on the error needs a bounded integrand."""
        body, (_, (name,)), *bounds = formula.args
        lower, upper = (self.compiled(bound, holomorphic_in) for bound in bounds)
        checked = self.compiled(body, holomorphic_in | {name})
        plain = checked if holomorphic_in else self.compiled(body)

        def value(point: Point) -> Value:
            try:
                origin = acb(lower(point))
                length = upper(point) - origin
            except (PoleError, OutsideDomainError):
                raise NoValueError from None
            if self.terms <= 0:
                raise TooManyTermsError

            def integrand(t: acb, must_be_holomorphic: bool) -> acb:
                self._count_term()
                try:
                    return acb((checked if must_be_holomorphic else plain)({**point, name: origin + length * t}))
                except NoValueError:
                    return no_ball()

            bits = self.integral_bits or ctx.prec
            tolerance, effort = arb(2) ** -bits, min(self.terms, 200 * bits)
            return length * acb.integral(integrand, 0, 1, rel_tol=tolerance, abs_tol=tolerance, eval_limit=effort)

        return value

    def _through_sage(self, name: str, parts: list[Evaluator], holomorphic_in: frozenset[str]) -> Evaluator:
        def value(point: Point) -> Value:
            formula, arguments = rewritten_call(name, [part(point) for part in parts])
            varying = holomorphic_in | arguments.keys() if holomorphic_in else holomorphic_in
            return self.compiled(formula, frozenset(varying))({**point, **arguments})

        return value if parts else _nothing


def _nothing(_: Point) -> Value:
    raise NoValueError


def _looked_up(name: str) -> Evaluator:
    def value(point: Point) -> Value:
        if name not in point:
            raise NoValueError
        return point[name]

    return value


def _added(parts: list[Evaluator]) -> Evaluator:
    def value(point: Point) -> Value:
        total = NOUGHT
        try:
            for part in parts:
                total = total + part(point)
        except (PoleError, OutsideDomainError):
            raise NoValueError from None
        return total

    return value


def _multiplied(parts: list[Evaluator]) -> Evaluator:
    def value(point: Point) -> Value:
        product, faults = UNIT, set()
        for part in parts:
            try:
                product = product * part(point)
            except (PoleError, OutsideDomainError) as fault:
                faults.add(type(fault))
        if not faults:
            return product
        if faults == {OutsideDomainError}:
            if product == 0:
                return NOUGHT
            raise OutsideDomainError
        raise PoleError if faults == {PoleError} and _is_finite_nonzero(product) else NoValueError

    return value


def _is_finite_nonzero(value: Value) -> bool:
    return bool(value != 0) and (isinstance(value, fmpq) or value.is_finite())


def _raised(base: Evaluator, exponent: Evaluator, is_varying: bool) -> Evaluator:
    def value(point: Point) -> Value:
        try:
            e = exponent(point)
        except (PoleError, OutsideDomainError):
            raise NoValueError from None
        try:
            x = base(point)
        except (PoleError, OutsideDomainError) as fault:
            whole = integer(e) or 0
            if whole > 0:
                raise
            if whole < 0 and isinstance(fault, PoleError):
                return NOUGHT
            raise NoValueError from None
        if not isinstance(x, fmpq) and not x.is_finite():
            raise NoValueError
        if is_varying and integer(e) is None and meets_ray(acb(x)):
            raise NoValueError
        return raised(x, e)

    return value


def _as_balls(argument: Value) -> Value:
    return [acb(x) for x in argument] if isinstance(argument, list) else acb(argument)


def _called(method: Method, parts: list[Evaluator]) -> Evaluator:
    function, cut = method

    def value(point: Point) -> Value:
        try:
            arguments = [part(point) for part in parts]
        except (PoleError, OutsideDomainError):
            raise NoValueError from None
        # Arb bounds some functions, such as the sine, even where their argument has no value.
        for x in arguments:
            if isinstance(x, acb) and not x.is_finite():
                raise NoValueError
        if cut is not None and cut(*map(_as_balls, arguments)):
            raise NoValueError
        try:
            return function(*arguments)
        except ZeroDivisionError:
            raise NoValueError from None

    return value
