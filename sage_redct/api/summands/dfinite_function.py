"""Functions that users add to the table, by their relations."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

from ...errors import InputError
from ...formulas.calls.heads import define_function
from ...formulas.formula import Formula, free_symbols
from ...formulas.names import generators_in, operator_formulas, variable_name
from ...formulas.sage_bridge import as_formula
from ...functions.definitions import Definition
from ...normal_form.lookup import is_built_in
from ...runtime.calls import integer, public_call
from ...summands.installed_functions import install, value_at_integers


def dfinite_function(
    name: str, variables: Any, relations: Any, *, initial_values: Any = None, progress: Any = None, timeout: Any = None
) -> Any:
    """
    Return a symbolic function that is known by its equations, for use in a summand.

    INPUT:

    - ``name`` -- its name; a later definition under the same name replaces this one. The name of one of
      Sage's functions that the package does not know adds that function to the table.
    - ``variables`` -- its arguments, or their names
    - ``relations`` -- operators, or strings, that generate a D-finite ideal which annihilates it. Other
      symbols in them are constants, or stand for the same symbols in the summand. The coefficients of a
      q-recurrence hold powers such as ``q^n``.
    - ``initial_values`` -- (optional) a dictionary from values of the shifted variables, one integer or
      a tuple, to values of the function; or a list of its values at 0, 1, 2, ...
    - ``progress``, ``timeout`` -- as for :func:`~sage_redct.creative_telescoping`

    A sum over the function takes the relations to hold at all integers from its first initial values on.

    EXAMPLES::

        sage: from sage_redct import creative_telescoping, definite_sum, dfinite_function
        sage: n, k = var('n k')
        sage: pell = dfinite_function('pell', ['n'], ['Sn^2 - 2*Sn - 1'], initial_values=[0, 1])
        sage: creative_telescoping(binomial(n, k)*pell(k), k, ['Sn']).telescopers
        [Sn^2 - 4*Sn + 2]
        sage: pell(5), definite_sum(binomial(n, k)*pell(k), (k, 0, n)).recurrence(n)(5)
        (29, 164)
    """
    name = variable_name(name, "the name of a function")
    listed = variables.replace(",", " ").split() if isinstance(variables, str) else variables
    names = [
        variable_name(variable, "an argument")
        for variable in (listed if isinstance(listed, (list, tuple)) else [listed])
    ]
    if is_built_in(name) or not names or len(set(names)) < len(names):
        raise InputError(
            f"cannot define {name}({', '.join(names)}): it needs a name that the table lacks, and distinct arguments"
        )
    with public_call(progress, timeout):
        formulas = operator_formulas(relations if isinstance(relations, (list, tuple)) else [relations], names, True)
        names = [variable_name(own, "an argument", set().union(*map(free_symbols, formulas))) for own in names]
        spellings = generators_in(formulas, [prefix + variable for variable in names for prefix in "SD"])
        for generator in spellings.values():
            if generator[1:] not in names:
                raise InputError(
                    f"the relations of {name} hold {generator}, but {generator[1:]} is not among its arguments"
                )
        if not spellings:
            raise InputError(f"the relations of {name} hold no operator, such as S{names[0]} or D{names[0]}")
        shifted = [variable for variable in names if "S" + variable in spellings.values()]
        values = _values(initial_values, len(shifted), names)
        install(name, Definition(names, formulas, values), spellings)
    return define_function(name, partial(value_at_integers, name))


def _values(given: Any, count: int, names: list[str]) -> dict[tuple[int, ...], Formula]:
    if isinstance(given, (list, tuple)):
        given = dict(enumerate(given))
    if given is not None and not isinstance(given, Mapping):
        raise InputError("initial_values must be a dictionary or a list")
    values = {}
    for key, value in (given or {}).items():
        point = tuple(integer(x, "the place of an initial value") for x in (key if isinstance(key, tuple) else (key,)))
        if len(point) != count:
            raise InputError(
                f"the place {key} of an initial value must have one integer for each of the {count} shifted variables"
            )
        values[point] = as_formula(value, names)
    return values
