r"""
Results as plain data, in the format of docs/saving.rst, for ``save``, ``load`` and ``pickle``.

Every saved file names the function ``sage_redct.saving.restore``, which must therefore never move.

EXAMPLES::

    sage: from sage_redct import creative_telescoping
    sage: result = loads(dumps(creative_telescoping('binomial(n, k)', 'k')))
    sage: result.telescopers, result.certificates[0].verify()
    ([Sn - 2], True)
"""

from __future__ import annotations

from typing import Any

from .._pickling import Saved
from .decoding import read_document
from .encoding import Encoder

__all__ = ["FORMAT_VERSION", "as_data", "restore"]

FORMAT_VERSION = 2


def as_data(result: Any) -> dict[str, Any]:
    """
    Return a result, or a list of results, as integers, strings, booleans, ``None``, lists and dictionaries.

    EXAMPLES::

        sage: from sage_redct import definite_sum
        sage: from sage_redct.saving import as_data
        sage: as_data(definite_sum('k^2', ('k', 0, 'n')))
        {'format': 2,
         'functions': [],
         'value': {'formula': ['sum', ['^', 'k', 2], 'k', 0, 'n'], 'integers': None, 'kind': 'sum'}}
    """
    encoder = Encoder()
    value = encoder.value(result)
    return {"format": FORMAT_VERSION, "functions": encoder.functions, "value": value}


def restore(data: dict[str, Any]) -> Any:
    """
    Return the result that :func:`as_data` wrote, in this release or an earlier one.

    EXAMPLES::

        sage: from sage_redct.saving import restore
        sage: restore({'format': 1, 'functions': [], 'value': {'formula': ['sum', 'k', 'k', 0, 'n'], 'kind': 'sum'}})
        sum(k, k, 0, n)
        sage: restore({'format': 99})
        Traceback (most recent call last):
        ...
        UnsupportedError: this result was saved in format 99, and this release of sage_redct reads formats up to 2; upgrade sage_redct
    """
    return read_document(data, FORMAT_VERSION)


Saved.reducer = lambda result: (restore, (as_data(result),))
