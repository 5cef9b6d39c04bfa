"""The hook by which results and errors are pickled, so that they need not import the code that saves them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, ClassVar


class Saved:
    """A result that is pickled as plain data. Unlike ``copyreg``, this reaches the subclasses that Sage makes."""

    # Set by ``saving``, which the package imports.
    reducer: ClassVar[Callable[[Any], tuple[Any, ...]]]

    def __reduce__(self) -> tuple[Any, ...]:
        return Saved.reducer(self)
