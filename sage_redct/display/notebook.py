"""Typeset output in Jupyter, on Sage's kernel and on Python's."""

from __future__ import annotations

from typing import Any

from ..runtime.shell import is_in_notebook


class TypesetInNotebook:
    """An object that a notebook shows as its ``_latex_``, unless the user has chosen ``%display plain``."""

    def _repr_latex_(self: Any) -> str:
        return f"$\\displaystyle {self._latex_()}$"

    def _rich_repr_(self, display_manager: Any, **options: Any) -> Any:
        # For a SageObject, Sage's kernel may ignore the method above.
        output = display_manager.types.OutputLatex
        is_wanted = is_in_notebook() and display_manager.preferences.text in (None, "latex")
        return output(self._repr_latex_()) if is_wanted and output in display_manager.supported_output() else None
