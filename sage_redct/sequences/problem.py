"""Questions about sequences, between the user's variables and a workspace."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

from sage.rings.integer import Integer

from ..arithmetic.rational import Rational
from ..errors import InputError, LimitError, RedctError, UndefinedSumError, UnsupportedError
from ..formulas.formula import (
    ZERO,
    Formula,
    add,
    free_symbols,
    multiply,
    negative,
    number,
    replaced,
    subformulas,
    symbol,
)
from ..formulas.names import check_generators
from ..formulas.sage_bridge import as_formula, to_sage
from ..formulas.spelling import check_spellings
from ..functions.table import FUNCTIONS
from ..modules.ore_polynomials import OreRing, as_operator
from ..normal_form.lookup import with_hidden_arguments
from ..normal_form.symbols import with_symbols
from ..normal_form.terms import Terms
from ..normal_form.writer import written
from ..ranges.conditions import relations
from ..ranges.obstructions import explaining_obstructions
from ..ranges.residue_classes import Classes, Conditions, on_classes
from ..ranges.signs.cells import slope
from ..ranges.signs.linear_forms import Linear, linear_form
from ..ranges.sum_reader import bound_symbols, sums_in
from ..runtime.calls import integer, public_call
from ..summands.operator_terms import OperatorTerms
from .workspace import Workspace

Result = TypeVar("Result")


@contextmanager
def naming_changes(values: Mapping[str, Formula]) -> Iterator[None]:
    """An undefined term is found after a change of the integers, which the error must state."""
    try:
        yield
    except UndefinedSumError as error:
        if changes := [f"{value} in place of {name}" for name, value in values.items() if value != symbol(name)]:
            error.args = (f"with {' and '.join(changes)}: {error}",)
        raise


class SequenceProblem:
    """
    Some formulas as sequences in one variable.

    Where other symbols stand in bounds, as in a sum from ``m`` to ``n``, the sequences begin at an ``origin``
    that depends on them, and the workspace counts from there.
    """

    def __init__(self, formulas: Sequence[Formula], name: str, integers: Sequence[str] = ()) -> None:
        self.formulas, self.name = list(formulas), name
        indices = {node.args[1].args[0] for formula in formulas for node in sums_in(formula)}
        symbols = set().union(*map(free_symbols, formulas))
        if name in indices - symbols:
            raise InputError(f"{name} is an index of summation; ask for a variable on which the sum depends")
        check_spellings(formulas, [name])
        check_generators(["S" + name], (), symbols)
        self.integers = list(dict.fromkeys([name, *bound_symbols(formulas), *(m for m in integers if m in symbols)]))
        if indices & set(self.integers[1:]):
            raise InputError(
                f"{min(indices & set(self.integers[1:]))} is both an index and a symbol in a bound; rename the index"
            )
        self._origin: Formula | None = None if len(self.integers) > 1 else ZERO
        self._workspace: Workspace | None = None
        calls = {(node.head, len(node.args)) for formula in formulas for node in subformulas(formula)}
        self._functions = {key: FUNCTIONS[key] for key in calls if key in FUNCTIONS}

    @property
    def origin(self) -> Formula:
        if self._origin is None:
            self._origin = with_symbols(self._find_origin)
        return self._origin

    @property
    def origin_form(self) -> Linear:
        form = linear_form(self.origin)
        assert form is not None
        return form

    def reach(self, start: Linear) -> None:
        """Move the origin, if need be, so that it does not fall behind a start as the other integers grow."""
        slopes = {name: max(self.origin_form.slope(name), start.slope(name)) for name in self.integers[1:]}
        self._origin, self._workspace = Linear.of(slopes).formula(), None

    def _find_origin(self, symbols: list[Formula]) -> Formula:
        reader = Workspace(self.formulas, self.integers, symbols).reader
        n, *others = reader.integers
        steps = dict.fromkeys(others, 0)

        def conditions(formula: Formula, classes: Classes) -> Conditions:
            classes.act(0, classes.read(formula))
            return classes.conditions([])

        for formula in self.formulas:
            found = on_classes(reader, ["S" + self.name], formula, partial(conditions, with_hidden_arguments(formula)))
            for p in (*found.inequalities, *found.exceptions):
                if p.total_degree() == 1 and slope(p, n):
                    steps = {m: max(step, -(slope(p, m) // slope(p, n))) for m, step in steps.items()}
        return add(
            *(multiply(number(step), symbol(reader.algebra.field.names[m])) for m, step in steps.items() if step)
        )

    def counted(self, formula: Formula) -> Formula:
        """A formula of the user's, for the workspace."""
        return formula if self.origin == ZERO else replaced(formula, {self.name: add(symbol(self.name), self.origin)})

    def uncounted(self, formula: Formula) -> Formula:
        if self.origin == ZERO:
            return formula
        moved = replaced(formula, {self.name: add(symbol(self.name), negative(self.origin))})
        return as_formula(to_sage(moved, self.integers))

    def run(self, job: Callable[[Workspace], Result], progress: Any = None, timeout: Any = None) -> Result:
        """Run a job as a public call. It may be started again, in a new workspace, so it must return no normal forms."""

        for key, function in self._functions.items():
            if FUNCTIONS.get(key) is not function:
                raise InputError(f"{function.name} was defined anew after this result was computed; compute it again")

        def attempt(symbols: list[Formula]) -> Result:
            if self._workspace is None or self._workspace.algebra.symbol_formulas != symbols:
                self._workspace = Workspace(list(map(self.counted, self.formulas)), self.integers, symbols)
            with naming_changes({self.name: self.counted(symbol(self.name))}):
                return job(self._workspace)

        try:
            with public_call(progress, timeout), explaining_obstructions(self.formulas):
                return with_symbols(attempt, self._workspace.algebra.symbol_formulas if self._workspace else [])
        except BaseException as error:
            if not isinstance(error, RedctError) or isinstance(error, LimitError):
                self._workspace = None  # an interruption may have left it half updated
            raise

    def index(self, n: int) -> Any:
        """An index of the workspace as the user counts."""
        return Integer(n) if self.origin == ZERO else to_sage(self.origin) + n

    def position(self, index: Any, role: str) -> int:
        """An index of the user's as the workspace counts."""
        if self.origin == ZERO:
            return integer(index, role)
        offset = (to_sage(as_formula(index, self.integers)) - to_sage(self.origin)).expand()
        if not offset.is_numeric():
            raise UnsupportedError(f"{role} must be {self.origin} plus an integer, since the bounds hold other symbols")
        return integer(offset, role)

    def operator(self, workspace: Workspace, listed: list[Rational]) -> OperatorTerms:
        field = workspace.field
        back = {workspace.variable: field.generator(workspace.variable) - workspace.reader.coefficient(self.origin)}
        terms = as_operator([field.substitute(c, back) for c in listed])
        return OperatorTerms(OreRing(field, ["S" + self.name]), terms, workspace.algebra.symbols)

    @staticmethod
    def expression(workspace: Workspace, terms: Terms) -> Any:
        return to_sage(written(workspace.algebra, terms))

    @staticmethod
    def conditions(workspace: Workspace) -> list[Any]:
        """What has been asked of the other symbols in the bounds."""
        return relations(workspace.reader, Conditions(workspace.region.inequalities, workspace.region.exceptions))
