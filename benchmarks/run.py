"""
Time creative telescoping on the paper's sums and on four families, beside the peers that are installed; then
the hard calls, whose names start with steep, nested, closed and parameters.

The peers use up the cap on a dozen runs, which takes over half an hour; --cap 10 or --no-peers avoids that.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from answers import is_right
from cases import Case, family_members, hard_calls, paper_sums, selected
from hard_sums import add_options, run_calls
from isolation import Record, measured
from programs import OURS, WITHOUT_CERTIFICATES, accepts, installed, prepared
from report import Results, report

PARTS = {"paper": paper_sums, "families": family_members, "hard": hard_calls}
REPEAT_BELOW_SECONDS = 5
IMPORT_PROBE = """
import sys, time
try:
    import sage.all
except ImportError:
    import passagemath_symbolics
sys.dont_write_bytecode, sys.pycache_prefix = False, sys.argv[1]
start = time.process_time()
import sage_redct
print(time.process_time() - start)
"""


def timed(program: str, case: Case, cap: float, repeats: int) -> Record:
    """The median of some cold runs, with the answer checked."""
    run = partial(measured, partial(prepared, program, case), cap)
    records = [run()]
    if records[0]["status"] == "ok" and records[0]["seconds"] < REPEAT_BELOW_SECONDS:
        records += [record for _ in range(repeats - 1) if (record := run())["status"] == "ok"]
        records.sort(key=lambda record: record["seconds"])
    return checked(case, records[len(records) // 2])


def checked(case: Case, record: Record) -> Record:
    if record["status"] != "ok":
        return record
    answer = record.pop("answer")
    # A process of its own keeps this one, from which all runs are forked, the same throughout.
    verdict = measured(lambda: lambda: [is_right(case, answer)], cap=600)
    if verdict["status"] != "ok":
        return {"status": "unchecked", "reason": verdict.get("reason", "the check took too long")}
    return record | {"status": "ok" if verdict["answer"] == ["True"] else "wrong", "characters": sum(map(len, answer))}


def import_seconds(repeats: int) -> float:
    """What importing the package adds to a Sage that has started, with its bytecode compiled as pip leaves it."""
    with TemporaryDirectory() as bytecode:
        command = [sys.executable, "-c", IMPORT_PROBE, bytecode]
        _, *times = (float(subprocess.check_output(command)) for _ in range(repeats + 1))
    return median(times)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="only the cases whose name starts so, such as easy, jacobi or S_")
    parser.add_argument("--no-peers", action="store_true", help="time only sage_redct")
    parser.add_argument("--cap", type=float, default=150, help="seconds of CPU time for one run (150)")
    parser.add_argument("--repeats", type=int, default=5, help="the runs whose median is a short time (5)")
    parser.add_argument("--results", type=Path, help="a JSON file that keeps the records; those in it are not rerun")
    parser.add_argument("--plot", type=Path, help="draw the plot into this file")
    parser.add_argument("--only", choices=PARTS, action="append", help="only this part; it may be repeated")
    parser.add_argument("--peer", action="append", help="only this peer; it may be repeated")
    add_options(parser)
    options = parser.parse_args()
    if not (0 < options.cap < 10**6 and options.repeats > 0):
        parser.error("--cap and --repeats must be positive numbers")
    parts = {name: selected(PARTS[name](), options.names) if name in (options.only or PARTS) else [] for name in PARTS}
    cases = parts["paper"] + parts["families"]
    if not any(parts.values()):
        parser.error(f"no case has a name that starts with {' or '.join(options.names)}")
    programs = [OURS, WITHOUT_CERTIFICATES] if options.no_peers else installed()
    if missing := set(options.peer or ()) - set(installed()):
        parser.error(f"{min(missing)} is not among the installed programs")
    programs = [name for name in programs if name in (OURS, WITHOUT_CERTIFICATES, *(options.peer or programs))]
    results: Results = json.loads(options.results.read_text()) if options.results and options.results.exists() else {}
    for case in cases:
        records = results.setdefault(case["name"], {})
        for program in programs:
            if accepts(program, case) and program not in records:
                record = records[program] = timed(program, case, options.cap, options.repeats)
                print(f"{case['name']}, {program}: {record.get('reason', record['status'])}", file=sys.stderr)
                if options.results:
                    options.results.write_text(json.dumps(results, indent=1))
    text, has_passed = run_calls(parts["hard"], options.cap, options.against) if parts["hard"] else ("", True)
    print("\n\n".join(filter(None, [report(cases, results), text])))
    print(f"\nImporting the package adds {import_seconds(options.repeats):.2f} s to Sage's start.")
    if options.plot and cases:
        from plot import draw

        draw(cases, results, options.plot)
    return int(not has_passed or any(results[case["name"]][OURS]["status"] not in ("ok", "timeout") for case in cases))


if __name__ == "__main__":
    sys.exit(main())
