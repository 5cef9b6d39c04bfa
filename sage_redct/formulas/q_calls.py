"""The calls of q-functions in a formula."""

from __future__ import annotations

from .formula import (
    ADD,
    INFINITE_PRODUCT,
    INFINITY,
    MULTIPLY,
    NUMBER,
    POWER,
    SUM,
    Formula,
    add,
    free_symbols,
    is_reciprocal,
    subformulas,
    symbol,
)

# How many of the first arguments are integers. The last argument is the base.
Q_COUNTS = {"q_int": 1, "q_factorial": 1, "q_binomial": 2, "q_pochhammer": 1, INFINITE_PRODUCT: 0}
_LENGTHS = {"q_factorial": 0, "q_binomial": 1, "q_pochhammer": 0}
_WITHOUT_BASE = {("q_int", 1), ("q_factorial", 1), ("q_binomial", 2), ("q_pochhammer", 2)}


def q_call(head: str, args: tuple[Formula, ...]) -> Formula:
    """Any call. As in Sage, the base of a q-function is ``q`` by default."""
    if (head, len(args)) in _WITHOUT_BASE:
        args = (*args, symbol("q"))
    is_infinite = head == "q_pochhammer" and len(args) == 3 and args[0] == INFINITY
    return Formula(INFINITE_PRODUCT, args[1:]) if is_infinite else Formula(head, args)


def has_q_function(formula: Formula) -> bool:
    return any(node.head in Q_COUNTS for node in subformulas(formula))


def length_symbols(formula: Formula) -> set[str]:
    """Those that count the factors of a q-function, and so must be integers."""
    calls = (node for node in subformulas(formula) if node.head in _LENGTHS and len(node.args) > _LENGTHS[node.head])
    return set().union(*(free_symbols(node.args[_LENGTHS[node.head]]) for node in calls)) & free_symbols(formula)


def is_q_term(term: Formula, index: str, numbers_too: bool = False) -> bool:
    """
    Whether the index stands in a q-function, in an exponent that is not linear, or in an exponent in a sum that divides.

    Without ``numbers_too``, only the powers of symbols count.
    """

    def powers(formula: Formula) -> list[Formula]:
        nodes = (node for node in subformulas(formula) if node.head == POWER and index in free_symbols(node.args[1]))
        return [node for node in nodes if numbers_too or free_symbols(node.args[0]) - {index}]

    for node in subformulas(term):
        if node.head in Q_COUNTS and index in free_symbols(node):
            return True
        if is_reciprocal(node) and any(own.head == ADD and powers(own) for own in subformulas(node.args[0])):
            return True
    return any(_degree(node.args[1], index) > 1 for node in powers(term))


def _degree(formula: Formula, index: str) -> int:
    """A bound for a polynomial, and at most 1 for anything else."""
    head, args = formula
    if head in (ADD, MULTIPLY):
        return (max if head == ADD else sum)([_degree(arg, index) for arg in args])
    if head == POWER and args[1].head == NUMBER:
        return _degree(args[0], index) * max(int(args[1].args[0]), 0)
    if head == "binomial" and len(args) == 2 and args[1].head == NUMBER:
        return _degree(args[0], index) * max(int(args[1].args[0]), 0)
    return int(index in free_symbols(formula))


def q_series_in(formula: Formula) -> list[Formula]:
    """The sums of q-terms that have an infinite bound."""
    sums = (node for node in subformulas(formula) if node.head == SUM and INFINITY in subformulas(add(*node.args[2:])))
    return [node for node in sums if is_q_term(node.args[0], node.args[1].args[0])]
