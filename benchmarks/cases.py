"""The sums that are timed: those of the paper, four families, and the hard calls."""

from __future__ import annotations

import json
from collections.abc import Callable
from math import factorial
from pathlib import Path
from typing import Any, NamedTuple

# The keys are those of tests/data/paper_sums.json. A member of a family has ``family`` and ``member`` too.
Case = dict[str, Any]


class Family(NamedTuple):
    title: str
    parameter: str
    members: tuple[int, ...]
    summand: Callable[[int], str]


FAMILIES = {
    "S": Family(
        "S_r",
        "r",
        (6, 8, 10, 12, 14, 16, 18, 20),
        lambda r: f"(-1)^k*factorial({r}*n - {r - 1}*k)*{factorial(r)}^k/(factorial(n - k)^{r}*factorial(k))",
    ),
    "power": Family("binomial(n,k)^p", "p", (6, 8, 10, 12, 14, 16, 18, 20), lambda p: f"binomial(n, k)^{p}"),
    "gap": Family("1/((k+n)*(k+n+h))", "h", (50, 100, 200, 500, 1000), lambda h: f"1/((k + n)*(k + n + {h}))"),
    "pole": Family("binomial(n,k)/(k+h)", "h", (25, 50, 100, 200, 400), lambda h: f"binomial(n, k)/(k + {h})"),
}


def paper_sums() -> list[Case]:
    return list(json.loads((Path(__file__).resolve().parents[1] / "tests/data/paper_sums.json").read_text()))


def hard_calls() -> list[Case]:
    """Each has a ``call`` in Sage's language, and a ``check`` of its result ``r``."""
    return list(json.loads((Path(__file__).resolve().parents[1] / "tests/data/hard_sums.json").read_text()))


def selected(cases: list[Case], names: list[str]) -> list[Case]:
    return [case for case in cases if case["name"].startswith(tuple(names) or "")]


def family_members() -> list[Case]:
    return [
        {
            "name": f"{name}_{member}",
            "family": name,
            "member": member,
            "summand": family.summand(member),
            "index": "k",
            "operators": ["Sn"],
        }
        for name, family in FAMILIES.items()
        for member in family.members
    ]
