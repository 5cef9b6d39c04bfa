"""The programs that are timed. Each turns a case into a job, after a small warm-up sum that loads its code."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from importlib.util import find_spec
from typing import Any

from cases import FAMILIES, Case

import sage_redct

Job = Callable[[], Any]
OURS, WITHOUT_CERTIFICATES = "sage_redct", "sage_redct without certificates"

WARM_UP: Case = {
    "summand": "binomial(n,k)*3^k",
    "index": "k",
    "operators": ["Sn"],
    "constants": [],
    "annihilator": ["(k + 1)*Sk + 3*k - 3*n", "(n + 1 - k)*Sn - n - 1"],
}


def installed() -> list[str]:
    """The names of the programs that can run here."""
    modules = {"ore_algebra": "ore_algebra", "maxima": "sage.interfaces.maxima_lib", "alkahest": "alkahest"}
    return [OURS, WITHOUT_CERTIFICATES, *(name for name, module in modules.items() if find_spec(module))]


def accepts(program: str, case: Case) -> bool:
    if program == "alkahest" and "family" in case:  # it is quick enough for the first members
        return case["member"] in FAMILIES[case["family"]].members[:2]
    if program in ("maxima", "alkahest"):  # Zeilberger's algorithm takes a hypergeometric term and one shift
        return case.get("summand_rank") == 1 and [name[0] for name in case["operators"]] == ["S"]
    return program == OURS or "family" not in case


def prepared(program: str, case: Case) -> Job:
    makers: dict[str, Callable[[Case], Job]] = {
        OURS: _redct,
        WITHOUT_CERTIFICATES: partial(_redct, certificates=False),
        "ore_algebra": _ore_algebra,
        "maxima": _maxima,
        "alkahest": _alkahest,
    }
    makers[program](WARM_UP)()
    return makers[program](case)


def _expression(case: Case) -> Any:
    from sage.misc.sage_eval import sage_eval
    from sage.symbolic.ring import SR

    names = {word: SR.var(word) for word in re.findall(r"\b[A-Za-z_]\w*\b(?!\()", case["summand"])}
    if "c_annihilator" in case:
        names["c"] = sage_redct.dfinite_function("c", ["n", "j"], case["c_annihilator"])
    return SR(sage_eval(case["summand"], locals={**sage_names(), **names}))


def sage_names() -> dict[str, Any]:
    try:
        import sage.all as names
    except ImportError:
        import passagemath_symbolics as names
    return dict(vars(names))


def _redct(case: Case, certificates: bool = True) -> Job:
    arguments = _expression(case), case["index"], case["operators"]
    return lambda: sage_redct.creative_telescoping(*arguments, certificates=certificates, progress=False).telescopers


def _ore_algebra(case: Case) -> Job:
    from ore_algebra import OreAlgebra
    from sage.misc.sage_eval import sage_eval
    from sage.rings.integer_ring import ZZ

    _tolerate_singular()
    names = ["S" + case["index"], *case["operators"]]
    algebra = OreAlgebra(ZZ[tuple([name[1:] for name in names] + case["constants"])].fraction_field(), *names)
    scope = {str(generator): generator for generator in (*algebra.base_ring().gens(), *algebra.gens())}
    ideal = algebra.ideal([algebra(sage_eval(text, locals=scope)) for text in case["annihilator"]])
    return lambda: ideal.ct(algebra.gen(0) - 1, certificates=True)[0]


@cache
def _tolerate_singular() -> None:
    """With some versions of Sage the first use of each algebra raises, and ``ct`` makes algebras of its own."""
    from ore_algebra.ore_algebra import OreAlgebra_generic

    original = OreAlgebra_generic.associated_commutative_algebra

    def retrying(algebra: Any) -> Any:
        with suppress(NotImplementedError, IndexError):
            return original(algebra)
        return original(algebra)

    OreAlgebra_generic.associated_commutative_algebra = retrying


def _maxima(case: Case) -> Job:
    from sage.interfaces.maxima_lib import maxima_lib

    (shift,) = case["operators"]
    maxima_lib.eval("load(zeilberger)")
    maxima_lib.eval("MAX_ORD: 100")
    term = _expression(case)._maxima_init_().replace("_SAGE_VAR_", "")

    def job() -> list[str]:
        maxima_lib.eval(f"(answer: Zeilberger({term}, {case['index']}, {shift[1:]}), 0)")
        coefficients = maxima_lib.eval("answer[1][2]").strip("[]").split(",")
        return [" + ".join(f"({c})*{shift}^{i}" for i, c in enumerate(coefficients))]

    return job


def _alkahest(case: Case) -> Job:
    import alkahest
    from sage.functions.gamma import gamma
    from sage.functions.other import binomial, factorial
    from sage.symbolic.ring import SR

    (shift,), a, b = case["operators"], SR.wild(0), SR.wild(1)
    term = _expression(case).subs(binomial(a, b) == gamma(a + 1) / (gamma(b + 1) * gamma(a - b + 1)))
    pool = alkahest.ExprPool()
    symbols = {str(x): pool.symbol(str(x)) for x in term.variables()}
    parsed = alkahest.parse(str(term.subs(factorial(a) == gamma(a + 1))), pool, symbols)

    def job() -> Iterator[str]:
        found = alkahest.zeilberger(parsed, symbols[shift[1:]], symbols[case["index"]], max_order=64, max_degree=256)
        return (" + ".join(f"({c})*{shift}^{i}" for i, c in enumerate(found.coeffs)) for _ in range(1))

    return job
