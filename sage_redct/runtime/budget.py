"""The limits on a computation: sizes, which the user can raise, and the time of the current call."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, fields
from operator import index

from ..errors import InputError, LimitError

logger = logging.getLogger("sage_redct")


@dataclass
class Limits:
    """
    The sizes at which a computation gives up with a ``LimitError``.

    The one instance is ``limits``. Assign to its attributes to change them:

    - ``order`` -- the number of independent monomials in a search for operators
    - ``degree`` -- an integer exponent, or the degree of a polynomial in the index
    - ``shift`` -- the distance between two poles, or two arguments, that differ by an integer
    - ``rank`` -- the dimension of the module of a summand
    - ``nesting`` -- the depth of an expression
    - ``terms`` -- the terms of a sum that are added one by one, or of an expanded power

    EXAMPLES::

        sage: from sage_redct import limits
        sage: limits.order
        200
        sage: limits.order = 500
        sage: limits.order = 200
        sage: limits.ordre = 500
        Traceback (most recent call last):
        ...
        InputError: there is no limit 'ordre'; the limits are order, degree, shift, rank, nesting, terms
    """

    order: int = 200
    degree: int = 2000
    shift: int = 20000
    rank: int = 128
    nesting: int = 100
    terms: int = 1000000

    def __setattr__(self, name: str, value: int) -> None:
        names = [field.name for field in fields(self)]
        if name not in names:
            raise InputError(f"there is no limit {name!r}; the limits are {', '.join(names)}")
        if not hasattr(value, "__index__") or index(value) < 1:
            raise InputError(f"the limit {name!r} must be a positive integer, not {value!r}")
        super().__setattr__(name, index(value))

    def check(self, name: str, size: int, what: str) -> None:
        """Raise a ``LimitError`` if ``size``, which measures ``what``, is above the limit ``name``."""
        limit = getattr(self, name)
        if size > limit:
            shown = size if size < 10**30 else "over 10^30"
            raise LimitError(f"{what} is {shown}, above the limit of {limit}; raise sage_redct.limits.{name} to go on")


limits = Limits()

# Called with the stage and the seconds spent so far.
Observer = Callable[[str, float], None]


@dataclass
class Clock:
    """The time of one public call."""

    started: float
    timeout: float | None
    observer: Observer | None
    stage: str = "reading the input"
    # Only the class: while an interruption is kept alive, Sage collects garbage each time that it frees an integer.
    interruption: type[KeyboardInterrupt] | None = None
    # The processor time at which an optional step is given up.
    allowance_end: float | None = None

    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def is_overdue(self) -> bool:
        return self.timeout is not None and self.elapsed() > self.timeout

    def timeout_error(self) -> LimitError:
        return LimitError(f"the timeout of {self.timeout:g} s ran out ({self.stage}); raise it to go on")


_clock: ContextVar[Clock | None] = ContextVar("clock", default=None)


def is_timed() -> bool:
    """Whether a public call is running."""
    return _clock.get() is not None


@contextmanager
def timed(timeout: float | None, observer: Observer | None) -> Iterator[Clock]:
    """Run a public call under its clock."""
    clock = Clock(time.monotonic(), timeout, observer)
    token = _clock.set(clock)
    try:
        yield clock
    finally:
        _clock.reset(token)


@contextmanager
def allowance(seconds: float) -> Iterator[None]:
    """Run a step that a public call can do without. Its checkpoints raise a ``LimitError`` after so much processor time."""
    clock = _clock.get() or Clock(0, None, None)
    outer, end = clock.allowance_end, time.thread_time() + seconds
    clock.allowance_end = end if outer is None else min(outer, end)
    try:
        yield
    finally:
        clock.allowance_end = outer


def checkpoint(stage: str | None = None) -> None:
    """Report progress, and stop if the time is up or the call was interrupted. Every long loop calls this."""
    clock = _clock.get()
    if clock is None:
        return
    if clock.interruption is not None:
        raise clock.interruption
    if stage is not None:
        clock.stage = stage
        logger.info("%.2f s: %s", clock.elapsed(), stage)
    if clock.observer is not None:
        clock.observer(clock.stage, clock.elapsed())
    if clock.is_overdue():
        raise clock.timeout_error()
    if clock.allowance_end is not None and time.thread_time() > clock.allowance_end:
        raise LimitError(f"the time for this step ran out ({clock.stage})")
