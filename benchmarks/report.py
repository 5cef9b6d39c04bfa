"""The records of a run as reStructuredText tables, which also read well in a terminal."""

from __future__ import annotations

from statistics import geometric_mean

from cases import FAMILIES, Case
from isolation import Record
from programs import OURS, WITHOUT_CERTIFICATES

# By the name of the case, and then by program.
Results = dict[str, dict[str, Record]]
PEERS = ("ore_algebra", "maxima", "alkahest")
PUBLISHED = ("redctsum", "HF-CT", "HF-FCT")


def report(cases: list[Case], results: Results) -> str:
    sums = [case for case in cases if "family" not in case]
    members = [case for case in cases if "family" in case]
    parts = [_sums_table(sums, results), *_summary(sums, results)] if sums else []
    if members:
        parts.append(_families_table(members, results))
    return "\n\n".join(parts)


def finished(results: Results, case: Case, program: str) -> Record | None:
    record = results[case["name"]].get(program)
    return record if record and record["status"] == "ok" else None


def _sums_table(cases: list[Case], results: Results) -> str:
    peers = [peer for peer in PEERS if any(peer in results[case["name"]] for case in cases)]
    rows = [["Sum", OURS, *(title for peer in peers for title in (peer, "ratio")), *(f"{p} (*)" for p in PUBLISHED)]]
    for case in cases:
        row = [case["name"], cell(results[case["name"]].get(OURS))]
        for peer in peers:
            ratio = _ratio(results, case, peer, OURS)
            row += [cell(results[case["name"]].get(peer)), "" if ratio is None else f"{ratio:.0f}"]
        rows.append(row + [str(case.get("published_seconds", {}).get(name, "")) for name in PUBLISHED])
    return table(rows) + "\n\nSeconds of CPU time. (*) Published by Brochet and Salvy, from another machine."


def _summary(cases: list[Case], results: Results) -> list[str]:
    lines = []
    for peer in PEERS:
        ratios = {case["name"]: ratio for case in cases if (ratio := _ratio(results, case, peer, OURS))}
        if ratios:
            least = min(ratios, key=ratios.__getitem__)
            lines.append(
                f"Against {peer}, over the sums that both get right ({len(ratios)}): the geometric mean of the "
                f"ratios is {geometric_mean(ratios.values()):.0f},\nand the least is {ratios[least]:.0f} ({least})."
            )
    costs = [ratio for case in cases if (ratio := _ratio(results, case, OURS, WITHOUT_CERTIFICATES))]
    if costs:
        lines.append(f"Time with certificates over time without, in the geometric mean: {geometric_mean(costs):.2f}.")
    return lines


def _families_table(cases: list[Case], results: Results) -> str:
    rows = [["Family", "Member", "Seconds", "Peak MiB", "Characters in the answer"]]
    has_peer = any("alkahest" in results[case["name"]] for case in cases)
    rows[0] += ["alkahest", "ratio"] * has_peer
    for case in cases:
        family, record = FAMILIES[case["family"]], finished(results, case, OURS)
        sizes = [f"{record['peak_mib']:.0f}", f"{record['characters']:,}"] if record else ["", ""]
        time = cell(results[case["name"]].get(OURS))
        rows.append([family.title, f"{family.parameter} = {case['member']}", time, *sizes])
        ratio = _ratio(results, case, "alkahest", OURS)
        rows[-1] += [cell(results[case["name"]].get("alkahest")), "" if ratio is None else f"{ratio:.1f}"] * has_peer
    return table(rows)


def _ratio(results: Results, case: Case, above: str, below: str) -> float | None:
    slow, fast = finished(results, case, above), finished(results, case, below)
    return slow["seconds"] / fast["seconds"] if slow and fast else None


def cell(record: Record | None) -> str:
    if record is None:
        return ""
    if record["status"] == "timeout":
        return f">{record['cap']:g}"
    if record["status"] != "ok":
        return str(record["status"])
    return f"{record['seconds']:.{3 if record['seconds'] < 1 else 1}f}"


def table(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows)]
    rule = "  ".join("=" * width for width in widths)
    head, *body = ("  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip() for row in rows)
    return "\n".join([rule, head, rule, *body, rule])
