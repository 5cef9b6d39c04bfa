"""Where functions have no value, or are not analytic."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..formulas.formula import ONE, Formula, add, call, number, power, subformulas


def listed(text: str) -> list[str]:
    return text.split()


# The values of its last argument at which a function may be undefined, whatever the others are.
SINGULAR_AT: dict[str, tuple[int, ...]] = {
    **dict.fromkeys(
        listed(
            "exp sin cos sinh cosh arcsin arccos arcsinh arccosh erf erfc erfi sin_integral sinh_integral fresnel_sin "
            "fresnel_cos airy_ai_prime airy_bi_prime abs sgn floor ceil frac min max kronecker_delta heaviside unit_step "
            "real_part imag_part conjugate fibonacci lucas_number chebyshev_T "
            "elliptic_ec dilog prime_pi euler_phi moebius gcd lcm mod is_prime is_square is_squarefree next_prime "
            "kronecker_symbol"
        ),
        (),
    ),
    **dict.fromkeys(
        listed(
            "log Ei cos_integral cosh_integral exp_integral_e gamma_inc bessel_J bessel_I bessel_Y bessel_K hankel1 "
            "hankel2 spherical_bessel_J spherical_bessel_Y struve_H struve_L hypergeometric_U number_of_divisors radical"
        ),
        (0,),
    ),
    **dict.fromkeys(listed("zeta zetaderiv polylog log_integral elliptic_kc"), (1,)),
    **dict.fromkeys(listed("arctanh arccoth"), (1, -1)),
}
# The same for real arguments. These have further poles off the real line.
SINGULAR_AT_REALS = {**dict.fromkeys(listed("arctan arccot tanh sech"), ()), "coth": (0,), "csch": (0,)}
# These are constant on whole intervals, or make a sum such as x + abs(x) so.
_STEPWISE = listed("floor ceil frac sgn abs min max heaviside unit_step kronecker_delta prime_pi mod arg")
_BELOW = {
    "tan": "cos",
    "sec": "cos",
    "cot": "sin",
    "csc": "sin",
    "tanh": "cosh",
    "sech": "cosh",
    "coth": "sinh",
    "csch": "sinh",
}


def is_stepwise(formula: Formula) -> bool:
    return any(node.head.removesuffix("_symbolic") in _STEPWISE for node in subformulas(formula))


def pole_parameters(node: Formula) -> Sequence[Formula]:
    """The parameters in which a function has the poles of gamma."""
    head, args = node
    if head == "hypergeometric":
        return args[1].args
    return {"gamma_inc_lower": args[:1], "hypergeometric_M": args[1:2], "beta": args}.get(head, ())


def singular_gaps(formula: Formula) -> Iterator[Formula]:
    """What is 0 where a call may have no value, apart from the poles of gammas."""
    head, args = formula
    if head in _BELOW:
        yield call(_BELOW[head], args[0])
    elif head in ("arctan", "arccot"):
        yield add(power(args[0], 2), ONE)
    elif head == "hurwitz_zeta":
        yield add(args[0], number(-1))
    else:
        yield from (add(args[-1], number(-point)) for point in SINGULAR_AT.get(head, ()))
