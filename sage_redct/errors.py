"""The errors that the package raises on purpose."""

from __future__ import annotations

from typing import Any

from ._pickling import Saved


class RedctError(Saved, Exception):
    """The base class of every error of this package."""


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
