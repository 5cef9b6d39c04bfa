"""What all tests share."""

from dataclasses import asdict

import pytest
from sage.all import SR

from sage_redct import limits
from sage_redct.functions.table import FUNCTIONS


@pytest.fixture(autouse=True)
def _restore_global_state():
    """Undo a test's changes to the limits, to the function table and to the names of Sage's constants."""
    sizes, functions = asdict(limits), dict(FUNCTIONS)
    yield
    for name, size in sizes.items():
        setattr(limits, name, size)
    FUNCTIONS.clear()
    FUNCTIONS.update(functions)
    for name in ("e", "pi", "I"):  # once a variable has such a name, SR("pi") means that variable
        SR.symbols.pop(name, None)
