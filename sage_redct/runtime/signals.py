"""
The signals that stop a call between two checkpoints: an interruption, and a timer for the timeout.

An exception from a signal handler is lost if python-flint is just raising one of its own, as for a division that is
not exact. So an interruption is kept in the clock, and raised again until the call ends.

Python also runs handlers inside ``repr``, which Sage's symbolic ring calls from C++, and an exception there crashes it.
So the timer only raises once its grace is over. Until then it has the next call of a Python function do that.
"""

from __future__ import annotations

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from inspect import CO_GENERATOR
from types import FrameType
from typing import Any

from cysignals.pysignals import setsignal

from . import budget, progress
from .budget import Clock

_SECONDS_BETWEEN_TICKS, _TICKS_OF_GRACE = 0.1, 15
# The timer counts processor time, and so leaves SIGALRM to Sage's alarm.
_TIMER, _TICK = signal.ITIMER_VIRTUAL, signal.SIGVTALRM


class Overdue(KeyboardInterrupt):
    """The timeout, between checkpoints. No handler of ordinary errors may take it for a failure to recover from."""


def _may_intrude(frame: FrameType | None) -> bool:
    """Whether the program is at its work, and not setting up, reporting or cleaning up."""
    if frame is None or frame.f_globals.get("__name__") in ("contextlib", __name__, f"{__package__}.calls"):
        return False
    while frame is not None and frame.f_globals is not vars(budget) and frame.f_globals is not vars(progress):
        # NumPy cannot be imported again after a broken first attempt, and Python drops an exception from a finaliser.
        if frame.f_code.co_name in ("_find_and_load", "__del__"):
            return False
        frame = frame.f_back
    return frame is None and not isinstance(sys.exc_info()[1], KeyboardInterrupt)


def _may_be_callback(frame: FrameType | None) -> bool:
    """Whether Sage's symbolic ring may have called this code. It can abort Python if an exception comes out of that."""
    while frame is not None:
        name = frame.f_globals.get("__name__", "")
        if name.startswith(("sage.", "mpmath.", "sage_redct.formulas.calls.", "sage_redct.formulas.sage_functions")):
            return True
        if name.startswith("sage_redct.api."):
            break
        frame = frame.f_back
    return False


@contextmanager
def watching(clock: Clock) -> Iterator[None]:
    """Handle the signals for the outermost call. Other threads, which get no signals, rely on the checkpoints."""
    usual = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(usual):
        yield
        return
    has_timer = signal.getsignal(_TICK) == signal.SIG_DFL
    line = clock.observer if isinstance(clock.observer, progress.ProgressLine) else None
    is_running, was_overdue, ticks_waited, usual_trace = True, False, 0, sys.gettrace()

    def start_timer() -> None:
        if has_timer and is_running:
            signal.signal(_TICK, on_tick)
            signal.setitimer(_TIMER, _SECONDS_BETWEEN_TICKS, _SECONDS_BETWEEN_TICKS)

    def on_interruption(number: int, frame: FrameType | None) -> None:
        try:
            usual(number, frame)
        except KeyboardInterrupt as interruption:
            clock.interruption = type(interruption)
            start_timer()
            raise

    def stop() -> None:
        nonlocal was_overdue
        if clock.interruption is not None:
            raise clock.interruption
        was_overdue = True
        raise Overdue

    def on_call(frame: FrameType, *_: Any) -> None:
        may_be_closing = frame.f_code.co_flags & CO_GENERATOR
        if is_running and not may_be_closing and _may_intrude(frame) and not _may_be_callback(frame):
            stop()

    def on_tick(_: int, frame: FrameType | None) -> None:
        nonlocal ticks_waited
        if not is_running or not _may_intrude(frame):
            return
        if clock.interruption is not None or (clock.timeout is not None and clock.elapsed() > clock.timeout):
            ticks_waited += 1
            if ticks_waited > _TICKS_OF_GRACE:
                stop()
            sys.settrace(on_call)
        elif line is not None:
            line(clock.stage, clock.elapsed())

    try:
        setsignal(signal.SIGINT, on_interruption)  # Unlike signal.signal, this keeps Sage's handler below Python's.
        if clock.timeout is not None or line is not None:
            start_timer()
        yield
    except Overdue:
        raise clock.timeout_error() from None
    finally:
        is_running = False
        if ticks_waited:
            sys.settrace(usual_trace)
        if has_timer and signal.getsignal(_TICK) is on_tick:
            signal.setitimer(_TIMER, 0)
            signal.signal(_TICK, signal.SIG_DFL)
        setsignal(signal.SIGINT, usual)
    if was_overdue:  # a callback of Sage's swallowed it, and may have returned anything
        raise clock.timeout_error()
    if clock.interruption is not None:
        raise clock.interruption
