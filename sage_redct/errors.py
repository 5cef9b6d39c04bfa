"""The errors that the package raises on purpose."""

from __future__ import annotations

import logging
import traceback
from collections.abc import Callable
from typing import Any

from ._pickling import Saved


class RedctError(Saved, Exception):
    """The base class of every error of this package. Its traceback has our own frames if the logger is at ``DEBUG``."""

    @property
    def _render_traceback_(self) -> Callable[[], list[str]]:
        """IPython's hook: the user's own lines and the message."""
        if logging.getLogger(__package__).isEnabledFor(logging.DEBUG):
            raise AttributeError("_render_traceback_")
        frames = (
            pair
            for pair in traceback.walk_tb(self.__traceback__)
            if pair[0].f_globals.get("__name__", "").partition(".")[0] not in (__package__, "IPython")
        )
        lines = [text.rstrip() for text in traceback.StackSummary.extract(frames).format()]
        return lambda: [*lines, f"{type(self).__name__}: {self}"]


class InputError(RedctError, ValueError):
    """The call is malformed."""


class NotDFiniteError(RedctError):
    """A factor or an ideal is not D-finite in the operators asked for."""


class NoTelescoperError(RedctError):
    """It is proved that the telescoping ideal is not D-finite."""


class UndefinedSumError(RedctError):
    """A term inside the range of summation is undefined."""


class DivergentSeriesError(UndefinedSumError, InputError):
    """A series has no value."""


class UnsupportedError(RedctError):
    """The mathematics allows it and this package does not."""


class LimitError(RedctError):
    """
    A stated limit was reached. This never claims that nothing exists.

    ``telescopers`` holds those that were found before the limit.
    """

    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.telescopers: list[Any] = []
