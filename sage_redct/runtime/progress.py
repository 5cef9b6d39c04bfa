"""The line that shows how far a long call has come, in a terminal or a notebook."""

from __future__ import annotations

import os
import sys
from abc import ABC, abstractmethod
from contextlib import suppress
from typing import Any

from .shell import ipython_shell, is_in_notebook

SECONDS_OF_SILENCE, _SECONDS_BETWEEN_UPDATES = 2.0, 0.25


class ProgressLine(ABC):
    """An observer of a call, which shows nothing before ``delay`` seconds."""

    def __init__(self, delay: float) -> None:
        self._next_update = delay

    def __call__(self, stage: str, seconds: float) -> None:
        if seconds >= self._next_update:
            self._next_update = seconds + _SECONDS_BETWEEN_UPDATES
            self._show(f"sage_redct: {seconds:.0f} s, {stage}")

    @abstractmethod
    def _show(self, text: str) -> None: ...

    @abstractmethod
    def clear(self) -> None: ...


class TerminalLine(ProgressLine):
    _width = 0

    def _show(self, text: str) -> None:
        with suppress(OSError, ValueError):  # a line that wraps cannot be overwritten
            text = text[: (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 3]
        self._width = max(self._width, len(text))
        print("\r" + text.ljust(self._width), end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._width:  # with room for the ^C that the terminal echoes
            print("\r" + " " * (self._width + 2) + "\r", end="", file=sys.stderr, flush=True)


class NotebookLine(ProgressLine):
    _handle: Any = None

    def _show(self, text: str) -> None:
        from IPython.display import display

        if self._handle is None:
            self._handle = display({"text/plain": text}, raw=True, display_id=True)
        else:
            self._handle.update({"text/plain": text}, raw=True)

    def clear(self) -> None:
        if self._handle is not None:
            self._handle.update({"text/plain": ""}, raw=True)


class LogLines(ProgressLine):
    """For a file or a pipe, where nothing can be overwritten: one line for each stage."""

    _stage = ""

    def __call__(self, stage: str, seconds: float) -> None:
        if stage != self._stage:
            self._stage, self._next_update = stage, 0
            super().__call__(stage, seconds)

    def _show(self, text: str) -> None:
        print(text, file=sys.stderr, flush=True)

    def clear(self) -> None:
        pass


def progress_line(is_forced: bool) -> ProgressLine | None:
    """The line that suits this process. Unless it is forced, there is none in a script or a doctest."""
    delay = 0 if is_forced else SECONDS_OF_SILENCE
    if not is_forced and getattr(sys.modules.get("sage.doctest"), "DOCTEST_MODE", False):
        return None
    if is_in_notebook():
        return NotebookLine(delay)
    if sys.stderr is not None and sys.stderr.isatty():
        return TerminalLine(delay) if is_forced or ipython_shell() is not None or hasattr(sys, "ps1") else None
    return LogLines(delay) if is_forced else None
