"""Sage's algebraic numbers call PARI, which crashes the process outside the main thread."""

from __future__ import annotations

import threading

from ..errors import UnsupportedError


def require_main_thread(what: str) -> None:
    """To be called before ``QQbar`` or a number field is used."""
    if threading.current_thread() is not threading.main_thread():
        raise UnsupportedError(
            f"{what} needs Sage's algebraic numbers, which run only in the main thread; call it there, or in a process"
        )
