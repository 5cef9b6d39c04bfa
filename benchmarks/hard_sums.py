"""
Time whole calls that are hard in four ways: steep slopes, nested sums, closed forms and several parameters.

It uses only public names, so ``--against`` can time another checkout of the package in the same run.
"""

from __future__ import annotations

import argparse
import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from typing import Any

from cases import Case, hard_calls, selected
from isolation import Record, measured
from programs import sage_names
from report import cell, table

import sage_redct

WARM_UP = "summation(binomial(n, k)*hermite(k, x), k, 0, n)"


def _prepared(case: Case) -> Callable[[], Iterator[bool]]:
    from sage.repl.preparse import preparse
    from sage.symbolic.ring import SR

    scope = sage_names() | {name: getattr(sage_redct, name) for name in sage_redct.__all__}
    scope |= {name: SR.var(name) for name in "aijkmnsx"}
    scope["close"] = lambda a, b: abs((SR(a) - b).n(200)) <= 1e-30 * abs(b)
    eval(preparse(WARM_UP), scope)
    call = compile(preparse(case["call"]), case["name"], "eval")

    def check(result: Any) -> Iterator[bool]:  # a generator, so it runs after the clock has stopped
        yield bool(eval(preparse(case["check"]), scope | {"r": result}))

    return lambda: check(eval(call, scope))


def timed_calls(cases: Sequence[Case], cap: float) -> dict[str, Record]:
    records = {}
    for case in cases:
        record = records[case["name"]] = measured(partial(_prepared, case), cap)
        if record["status"] == "ok" and record.pop("answer") != ["True"]:
            record["status"] = "wrong"
        print(f"{case['name']}: {record.get('reason', record['status'])}", file=sys.stderr)
    return records


def timed_elsewhere(folder: Path, cases: Sequence[Case], cap: float) -> dict[str, Record]:
    command = [sys.executable, __file__, "--json", "--cap", str(cap), *(case["name"] for case in cases)]
    return dict(json.loads(subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(folder.resolve())})))


def hard_report(ours: dict[str, Record], theirs: dict[str, Record]) -> str:
    """A run that was stopped counts with its cap, so a ratio may be a lower bound."""
    rows, groups = (
        [["Call", "Seconds", "Peak MiB", *["Other checkout", "ratio"] * bool(theirs)]],
        dict[str, list[float]](),
    )
    for name, record in ours.items():
        rows.append([name, cell(record), f"{record['peak_mib']:.0f}" if "peak_mib" in record else ""])
        if other := theirs.get(name):
            ratio = ""
            if record["status"] == "ok" and other["status"] in ("ok", "timeout"):
                own = groups.setdefault(name.partition("_")[0], [])
                own.append(other.get("seconds", other.get("cap")) / record["seconds"])
                ratio = f"{'>' * (other['status'] == 'timeout')}{own[-1]:.1f}"
            rows[-1] += [cell(other), ratio]
    means = ", ".join(f"{group} {geometric_mean(ratios):.1f}" for group, ratios in groups.items())
    return table(rows) + (
        f"\n\nGeometric means of the ratios, with a stopped run at its cap: {means}." if means else ""
    )


def add_options(parser: argparse.ArgumentParser) -> None:
    def checkout(text: str) -> Path:
        if not Path(text, "sage_redct").is_dir():
            raise argparse.ArgumentTypeError(f"{text} holds no folder sage_redct")
        return Path(text)

    parser.add_argument("--against", type=checkout, help="also time the hard calls in this checkout of the package")


def run_calls(cases: Sequence[Case], cap: float, against: Path | None) -> tuple[str, bool]:
    """The report, and whether no call failed."""
    ours = timed_calls(cases, cap)
    theirs = timed_elsewhere(against, cases, cap) if against else {}
    return hard_report(ours, theirs), all(record["status"] in ("ok", "timeout") for record in ours.values())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="only the calls whose name starts so")
    parser.add_argument("--cap", type=float, default=100, help="seconds of CPU time for one call")
    parser.add_argument("--json", action="store_true", help="print the records and no table")
    add_options(parser)
    options = parser.parse_args()
    if not (cases := selected(hard_calls(), options.names)):
        parser.error(f"no call has a name that starts with {' or '.join(options.names)}")
    if options.json:
        print(json.dumps(timed_calls(cases, options.cap)))
        return 0
    text, has_passed = run_calls(cases, options.cap, options.against)
    print(text)
    return int(not has_passed)


if __name__ == "__main__":
    sys.exit(main())
