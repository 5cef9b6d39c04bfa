"""
Telescopers of integrands with their certificates, beside ore_algebra's ``ct``.

    python benchmarks/integral_telescopers.py [--cap SECONDS] [--least RATIO] [NAME ...]

We are timed twice: from the integrand, with certificates as dags; and in the place of ``ct``, from its ideal, with
certificates expanded to operators of its algebra. Making that ideal is not timed. ``--least`` is for the first ratio.
The run fails if two ideals differ, a case takes 1 GiB, or the geometric mean of the ratios is below ``--least``.
"""

from __future__ import annotations

import argparse
import re
import statistics
import sys
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from typing import Any

from isolation import Record, measured
from programs import _tolerate_singular

import sage_redct
from sage_redct.formulas.parser import parse
from sage_redct.modules.groebner import quotient
from sage_redct.modules.ore_polynomials import OreRing
from sage_redct.modules.relations import annihilator_search
from sage_redct.summands.summand import read_operators

# The integrand in x, and the operators of its telescopers.
CASES = {
    "chebyshev_exponential": ("exp(-p*x)*chebyshev_T(n,x)/sqrt(1-x^2)", ["Sn", "Dp"]),
    "bessel_chebyshev": ("2*bessel_J(m+n,2*t*x)*chebyshev_T(m-n,x)/sqrt(1-x^2)", ["Sm", "Sn", "Dt"]),
    "hyperexponential": (
        "(n^2+x+1)/(n^2+1)*((x+1)^2/((x-4)*(x-3)^2*(x^2-5)^3))^n*sqrt(x^2-5)*exp((x^3+1)/(x*(x-3)*(x-4)^2))",
        ["Sn"],
    ),
    "laplace_bessel": ("exp(-p*x)*bessel_J(n,x)", ["Sn", "Dp"]),
    "laplace_bessel_square": ("exp(-p*x)*bessel_J(0,x)^2", ["Dp"]),
    "weber": ("x*exp(-p*x^2)*bessel_J(n,a*x)*bessel_J(n,b*x)", ["Sn", "Da", "Db", "Dp"]),
    "bessel_moment": ("x^n*bessel_K(0,x)^2", ["Sn"]),
    "gegenbauer_norm": ("gegenbauer(n,a,x)^2*(1-x^2)^(a-1/2)", ["Sn"]),
    "hermite_moment": ("x^(n+2*m)*hermite(n,x)*exp(-x^2)", ["Sm", "Sn"]),
    "euler": ("x^(b-1)*(1-x)^(c-1)*(1-t*x)^(-a)", ["Dt"]),
    "beukers": ("x^n*(1-x)^n/(1+x)^(n+1)", ["Sn"]),
    "dalzell": ("x^(4*n)*(1-x)^(4*n)/(1+x^2)", ["Sn"]),
    "bessel_convolution": ("bessel_J(0,x)*bessel_J(0,t-x)", ["Dt"]),
}
Case = tuple[str, list[str]]
Job = Callable[[], list[Any]]
_WARM_UP = ("exp(-t*x^2)", ["Dt"])
_MOST_MIB = 1024


def _ideal(integrand: str, operators: list[str]) -> Any:
    from ore_algebra import OreAlgebra
    from sage.misc.sage_eval import sage_eval
    from sage.rings.integer_ring import ZZ

    _tolerate_singular()
    names = ["Dx", *operators]
    variables = dict.fromkeys([*(name[1:] for name in names), *re.findall(r"\b[a-z]\b", integrand)])
    algebra = OreAlgebra(ZZ[tuple(variables)].fraction_field(), *names)
    scope = {str(generator): generator for generator in (*algebra.base_ring().gens(), *algebra.gens())}
    return algebra.ideal([algebra(sage_eval(str(L), locals=scope)) for L in sage_redct.annihilator(integrand, names)])


def _from_integrand(case: Case) -> Job:
    return lambda: sage_redct.creative_telescoping(case[0], "Dx", case[1]).telescopers


def _in_place_of_ct(ideal: Any) -> list[Any]:
    telescopers, certificates = sage_redct.creative_telescoping(ideal, ideal.ring().gen(0))
    for certificate in certificates:
        certificate.expand()
    return list(telescopers)


def _ct(ideal: Any) -> list[Any]:
    return list(ideal.ct(ideal.ring().gen(0), certificates=True)[0])


_PROGRAMS: list[Callable[[Case], Job]] = [
    _from_integrand,
    lambda case: partial(_in_place_of_ct, _ideal(*case)),
    lambda case: partial(_ct, _ideal(*case)),
]


def _prepared(program: Callable[[Case], Job], case: Case) -> Job:
    program(_WARM_UP)()
    return program(case)


def _same_ideal(first: list[str], second: list[str], operators: list[str]) -> bool:
    """By their reduced Gröbner bases."""
    ring, listed, _ = read_operators([parse(text) for text in (*first, *second)], operators)

    def basis(ring: OreRing, generators: list[Any]) -> list[Any]:
        module = quotient(ring, generators).module
        return list(annihilator_search(module, [ring.field(int(i == 0)) for i in range(module.rank)]))

    return basis(ring, listed[: len(first)]) == basis(ring, listed[len(first) :])


def _shown(record: Record) -> str:
    return f"{record['seconds']:9.4f} s" if record["status"] == "ok" else f"{record['status']:>11}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("names", nargs="*", help=f"some of: {', '.join(CASES)}")
    parser.add_argument("--cap", type=float, default=120, help="CPU seconds for one run")
    parser.add_argument("--least", type=float, default=0, help="the least geometric mean of the ratios")
    options = parser.parse_args()
    if unknown := [name for name in options.names if name not in CASES]:
        parser.error(f"there is no case {unknown[0]}")
    if not find_spec("ore_algebra"):
        print("skipped: ore_algebra is not on the path")
        return 0
    ratios: tuple[list[float], list[float]] = ([], [])
    is_sound = True
    print(f"{'':24}{'integrand':>11} {'ideal':>11} {'ore_algebra':>11}{'ratios':>14}{'MiB':>6}  ideals")
    for name in options.names or CASES:
        *ours, theirs = records = [measured(partial(_prepared, own, CASES[name]), options.cap) for own in _PROGRAMS]
        line = f"{name:24}{' '.join(map(_shown, records))}"
        is_sound &= all(own["status"] == "ok" and own["peak_mib"] < _MOST_MIB for own in ours)
        if all(own["status"] == "ok" for own in records):
            for own, listed in zip(ours, ratios):
                listed.append(theirs["seconds"] / own["seconds"])
                line += f"{listed[-1]:7.0f}"
            agree = all(_same_ideal(own["answer"], theirs["answer"], CASES[name][1]) for own in ours)
            is_sound &= agree
            line += f"{max(own['peak_mib'] for own in ours):6.0f}  {'agree' if agree else 'DIFFER'}"
        print(line, *(own["reason"] for own in records if "reason" in own), flush=True)
    first, second = (statistics.geometric_mean(own) if own else 0 for own in ratios)
    print(f"geometric means over the {len(ratios[0])} that all finish: {first:.0f} and {second:.0f} times")
    return int(not is_sound or first < options.least)


if __name__ == "__main__":
    sys.exit(main())
