"""What surrounds every public call: its clock, its progress report and its options."""

from __future__ import annotations

import logging
import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from operator import index
from typing import Any

from ..errors import InputError, LimitError, RedctError
from .budget import is_timed, logger, timed
from .progress import progress_line
from .signals import watching

# How the name of a function that stands for an integral begins. It means nothing to the reader of a refusal.
STAND_IN = "integral_"
_STAND_IN_CALL = re.compile(rf"\b{STAND_IN}[0-9a-f]{{8}}\b(\([^()]*\))?")


def is_stand_in(name: str) -> bool:
    return _STAND_IN_CALL.fullmatch(name) is not None


class _PublicCall(AbstractContextManager[None]):
    """A class, since a generator's context manager would put back the traceback that this shortens."""

    def __init__(self, progress: Any, timeout: Any) -> None:
        self._running = _running(progress, timeout)

    def __enter__(self) -> None:
        self._running.__enter__()

    def __exit__(self, kind: Any, error: Any, trace: Any) -> None:
        self._running.__exit__(kind, error, trace)
        if isinstance(error, RedctError) and _STAND_IN_CALL.search(str(error)):
            error.args = (_STAND_IN_CALL.sub("the integral", str(error)),)
        if isinstance(error, RedctError) and not is_timed() and not logger.isEnabledFor(logging.DEBUG):
            error.__suppress_context__ = True
            if trace is not None:
                trace.tb_next = None


def public_call(progress: Any = None, timeout: Any = None) -> AbstractContextManager[None]:
    """
    Run the work of a public call. A call inside another one keeps the outer clock and report.

    A refusal leaves without the frames below the call, unless the logger is at ``DEBUG``.
    """
    return _PublicCall(progress, timeout)


@contextmanager
def _running(progress: Any, timeout: Any) -> Iterator[None]:
    if not (progress is None or isinstance(progress, bool) or callable(progress)):
        raise InputError(f"progress must be None, True, False or a function, not {shown(progress)}")
    seconds, is_inner = _seconds(timeout), is_timed()
    line = None if is_inner or progress is False or callable(progress) else progress_line(is_forced=bool(progress))
    try:
        if is_inner:
            yield
        else:
            with timed(seconds, progress if callable(progress) else line) as clock, watching(clock):
                yield
    except RecursionError:
        raise LimitError(
            "the expression is nested too deeply for Python; raise sys.setrecursionlimit to go on"
        ) from None
    finally:
        if line is not None:
            line.clear()


def _seconds(timeout: Any) -> float | None:
    if timeout is None:
        return None
    try:
        if not isinstance(timeout, (str, bool)) and float(timeout) > 0:
            return float(timeout)
    except (OverflowError, TypeError, ValueError):
        pass
    raise InputError(f"timeout must be a positive number of seconds, not {shown(timeout)}")


def integer(value: Any, role: str, least: int | None = None) -> int:
    """A Python, Sage or symbolic integer."""
    try:
        number = index(value)
    except TypeError:
        number = None
    if number is None or isinstance(value, bool) or number != value or (least is not None and number < least):
        bound = "" if least is None else f" of at least {least}"
        raise InputError(f"{role} must be an integer{bound}, not {shown(value)}")
    return number


def shown(value: Any) -> str:
    """Any argument, cut short for a message."""
    text = "a huge integer" if isinstance(value, int) and value.bit_length() > 200 else repr(value)
    return text if len(text) <= 60 else text[:57] + "..."
