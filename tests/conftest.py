"""What all tests share."""

from dataclasses import asdict

import pytest

from sage_redct import limits
from sage_redct.functions.table import FUNCTIONS


@pytest.fixture(autouse=True)
def _restore_global_state():
    """Undo a test's changes to the limits and to the function table."""
    sizes, functions = asdict(limits), dict(FUNCTIONS)
    yield
    for name, size in sizes.items():
        setattr(limits, name, size)
    FUNCTIONS.clear()
    FUNCTIONS.update(functions)
