"""Every entry of the tables against its own series, with mpmath, at real, negative and complex points."""

import mpmath as mp
import pytest

from sage_redct.formulas.formula import ADD, LIST, MULTIPLY, NUMBER, POWER, SYMBOL
from sage_redct.formulas.parser import parse
from sage_redct.series_values.exact.derivatives import derivative
from sage_redct.series_values.generating.table import GENERATING
from sage_redct.series_values.hypergeometric.families import FUNCTIONS, POINTS

MEANINGS = {
    ADD: lambda *terms: mp.fsum(terms),
    MULTIPLY: lambda *factors: mp.fprod(factors),
    LIST: lambda *items: list(items),
    **dict.fromkeys([POWER, "_power"], mp.power),
    **{
        name: getattr(mp, name)
        for name in ["exp", "sin", "cos", "sinh", "cosh", "log", "gamma", "factorial", "beta", "erf", "erfi", "polylog"]
    },
    **{f"_arc{name}": getattr(mp, "a" + name) for name in ("sin", "sinh")},
    "_log": mp.log,
    "pi": lambda: +mp.pi,
    "I": lambda: mp.j,
    "euler_gamma": lambda: +mp.euler,
    "psi": lambda *args: mp.psi(*args) if len(args) == 2 else mp.digamma(*args),
    "hurwitz_zeta": mp.zeta,
    "rising_factorial": mp.rf,
    "_ein": lambda z: mp.euler + mp.log(z) + mp.e1(z),
    "_bessel_clifford": lambda a, z: mp.hyp0f1(a + 1, z) / mp.gamma(a + 1),
    "gamma_inc_lower": lambda a, z: z**a * mp.hyp1f1(a, a + 1, -z) / a,
    "bessel_J": mp.besselj,
    "bessel_I": mp.besseli,
    "spherical_bessel_J": lambda n, x: x**n * mp.hyp0f1(n + 1.5, -x * x / 4) / mp.fac2(2 * n + 1),
    "struve_H": mp.struveh,
    "struve_L": mp.struvel,
    "sin_integral": mp.si,
    "cos_integral": mp.ci,
    "sinh_integral": mp.shi,
    "cosh_integral": mp.chi,
    "elliptic_kc": mp.ellipk,
    "elliptic_ec": mp.ellipe,
    "legendre_P": mp.legendre,
    "gegenbauer": mp.gegenbauer,
    "jacobi_P": mp.jacobi,
    "gen_laguerre": mp.laguerre,
    "hermite": mp.hermite,
    "log_gamma": mp.loggamma,
    "bernoulli": lambda n: mp.bernoulli(int(n)),
    "bernoulli_polynomial": lambda x, n: mp.bernpoly(int(n), x),
    "euler_number": lambda n: mp.eulernum(int(n)),
    "bell_number": mp.bell,
    "subfactorial": lambda n: mp.factorial(n) * mp.fsum((-1) ** j / mp.factorial(j) for j in range(int(n) + 1)),
    "stirling_number1": lambda n, j: abs(mp.stirling1(int(n), int(j))),
    "stirling_number2": lambda n, j: mp.stirling2(int(n), int(j)),
}


def value(formula, **point):
    head, args = parse(formula) if isinstance(formula, str) else formula
    if head == NUMBER:
        return mp.mpf(args[0].numerator) / args[0].denominator
    return mp.mpmathify(point[args[0]]) if head == SYMBOL else MEANINGS[head](*(value(arg, **point) for arg in args))


def parameters(family, point):
    return value(f"[{family.upper}]", **point), value(f"[{family.lower}]", **point)


@pytest.mark.parametrize("family", FUNCTIONS, ids=lambda family: f"{family.upper}; {family.lower}; {family.argument}")
def test_a_function_and_its_derivative_on_the_whole_disc(family):
    for w in (0.9, -0.9, -0.6 + 0.7j, 0.8j):
        point = {"a": 0.37, "b": 1.19, "w": w}
        upper, lower = parameters(family, point)
        assert mp.almosteq(value(family.value, **point), mp.hyper(upper, lower, value(family.argument, **point)), 1e-11)
    point["w"] = w = 0.3 + 0.2j
    slope = mp.diff(lambda u: mp.hyper(upper, lower, value(family.argument, w=u)), w)
    assert mp.almosteq(value(derivative(parse(family.value), "w"), **point), slope, 1e-10)


@pytest.mark.parametrize("family", POINTS, ids=lambda family: f"{family.upper}; {family.lower}; {family.argument}")
def test_a_value_at_a_point(family):
    """One parameter is large, so that the terms fall quickly."""
    z, tried = value(family.argument), 0
    for a, b, c, d in (
        (20.3, 0.21, 0.47, 0.13),
        (0.3, 20.21, 0.47, 0.13),
        (0.3, 0.21, 20.47, 17.13),
        (-20.3, 0.21, 1, 1),
        (0.3, -20.21, 1, 1),
    ):
        point = {"a": a, "b": b, "c": c, "d": d}
        upper, lower = parameters(family, point)
        if (abs(z) == 1 and sum(lower) - sum(upper) < 12) or min(lower) < 0:
            continue
        with mp.workdps(30):
            term, total = mp.mpf(1), 0
            for k in range(400):
                total += term * value(family.weight, k=k, **point)
                term *= z * mp.fprod(p + k for p in upper) / mp.fprod(p + k for p in (*lower, 1))
            assert mp.almosteq(total, value(family.value, **point), 1e-10)
        tried += 1
    assert tried


@pytest.mark.parametrize("entry", GENERATING, ids=lambda entry: f"{entry.functions}; {entry.weight}")
def test_a_generating_function(entry):
    term = parse(f"({entry.weight})*z^n*{entry.functions.replace('), ', ')*')}")
    for x, z in ((0.6, 0.21), (-0.7, -0.22), (-0.4 + 0.3j, -0.1 - 0.17j)):
        point = {"a": 0.37, "b": 1.19, "x": x, "y": -0.45, "z": value(entry.at) if entry.at else z}
        if entry.radius:
            point["a"] = 2
        if "2*n" in entry.functions and not entry.at:
            point["z"] /= 4
        total = mp.fsum(value(term, n=n, **point) for n in range(-16 if entry.mirror else 0, 30))
        assert mp.almosteq(value(entry.value, **point), total, 1e-10)
