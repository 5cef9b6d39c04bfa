"""The records of a run as one picture."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from cases import FAMILIES, Case
from matplotlib.figure import Figure
from programs import OURS
from report import Results, finished


def draw(cases: list[Case], results: Results, path: Path) -> None:
    figure = Figure(figsize=(12, 4), layout="constrained")
    peer, order, distance = figure.subplots(1, 3)
    _against_ore_algebra(peer, [case for case in cases if "family" not in case], results)
    _growth(order, ("S", "power"), cases, results)
    order.set(title="Growth with the order", xlabel="r or p", xticks=FAMILIES["S"].members)
    _growth(distance, ("gap", "pole"), cases, results)
    distance.set(title="Growth with the distance of poles", xlabel="h", xscale="log")
    figure.savefig(path, dpi=100)


def _against_ore_algebra(axes: Any, cases: list[Case], results: Results) -> None:
    pairs = [
        (ours["seconds"], theirs)
        for case in cases
        if (ours := finished(results, case, OURS)) and (theirs := results[case["name"]].get("ore_algebra"))
    ]
    for status, key, marker, label in (("ok", "seconds", "o", "finished"), ("timeout", "cap", "^", "stopped")):
        points = [(ours, theirs[key]) for ours, theirs in pairs if theirs["status"] == status]
        axes.plot([x for x, _ in points], [y for _, y in points], marker, label=label)
    for ratio in (10, 100, 1000):
        axes.plot([0.003, 1], [0.003 * ratio, ratio], ":", color="grey")
        axes.annotate(f"{ratio} times", (1, ratio), color="grey", ha="right")
    axes.set(title="The paper's sums", xscale="log", yscale="log")
    axes.set(xlabel="seconds for sage_redct", ylabel="seconds for ore_algebra")
    axes.legend(loc="lower right")


def _growth(axes: Any, names: tuple[str, ...], cases: list[Case], results: Results) -> None:
    for name in names:
        members = [case for case in cases if case.get("family") == name]
        times = {case["member"]: record["seconds"] for case in members if (record := finished(results, case, OURS))}
        axes.plot(list(times), list(times.values()), "o-", label=FAMILIES[name].title)
    axes.set(yscale="log", ylabel="seconds")
    axes.legend()
