"""The records of older formats, brought to the current one."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .mathematics import Record


def migrated(data: Any, version: int) -> Any:
    return _from_format_1(data) if version == 1 else data


def _from_format_1(data: Any) -> Any:
    if isinstance(data, list):
        return [_from_format_1(item) for item in data]
    if not isinstance(data, dict) or data.get("kind") not in _ADDED_IN_FORMAT_2:
        return data
    return {**data, **_ADDED_IN_FORMAT_2[data["kind"]](data)}


def _symbols(data: Any) -> list[str]:
    """The names in a saved formula, or in the saved expressions and relations of a list."""
    if isinstance(data, dict):
        return [name for key in ("formula", "left", "right") for name in _symbols(data.get(key))]
    if isinstance(data, list):
        return [name for item in data[bool(data) and isinstance(data[0], str) :] for name in _symbols(item)]
    return [data] if isinstance(data, str) else []


def _closed_form(data: Record) -> Record:
    # Format 1 had conditions on integers only, and did not keep the sum.
    integers = list(dict.fromkeys(_symbols([data["start"], *data["conditions"]])))
    return {"integers": integers, "cases": [], "problem": None, "notes": [], "early": []}


def _open_sum(data: Record) -> Record:
    return {
        "problem": {"kind": "sum", "formula": data["sum"], "integers": None},
        "recurrence": _from_format_1(data["recurrence"]),
        "equations": _from_format_1(data["equations"]),
        "notes": [],
        "lines": [],
    }


def _error(data: Record) -> Record:
    is_divergence = data["classes"] == ["UndefinedSumError", "InputError"]
    return {"classes": ["DivergentSeriesError"]} if is_divergence else {}


_ADDED_IN_FORMAT_2: dict[str, Callable[[Record], Record]] = {
    "sum": lambda _: {"integers": None},
    "telescopers": lambda _: {"is_integral": False},
    "recurrence": lambda _: {"integers": []},
    "closed form": _closed_form,
    "open sum": _open_sum,
    "error": _error,
}
