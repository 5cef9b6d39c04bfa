"""Evaluates a few sums, series and integrals, proves an identity and finds some telescopers. ``make demo`` runs it."""

from textwrap import indent

from sage_redct import NoTelescoperError, creative_telescoping, definite_sum, integration, prove, summation

SUMS = [
    ("Half a row of Pascal's triangle", "binomial(2*n, k)"),
    ("A sum with harmonic numbers", "binomial(n, k)^2*harmonic_number(k)"),
    ("Apery's numbers", "binomial(n, k)^2*binomial(n + k, k)^2"),
]
SUMMANDS = [
    ("The generating function of the Legendre polynomials", "legendre_P(k, x)*t^k", ["Dx", "Dt"]),
    ("Squares of Bessel functions", "bessel_J(k, x)^2", ["Dx"]),
    ("Harmonic numbers, summed indefinitely", "harmonic_number(k)", []),
    ("A summand with no telescoper", "1/(n^2 + k^2)", ["Sn"]),
]

for title, summand in SUMS:
    print(f"\n{title}: {summand}, for k from 0 to n")
    print(indent(str(summation(summand, "k", 0, "n")), "  "))

for title, call, arguments in [
    ("A series", summation, ("binomial(2*k, k)*x^k", "k", 0, "oo")),
    ("An Euler sum", summation, ("harmonic_number(k)^2/k^2", "k", 1, "oo")),
    ("An integral", integration, ("x^(a - 1)/(1 + x)", "x", 0, "oo")),
    ("A q-sum", summation, ("q^(k*(k - 1)/2)*q_binomial(n, k, q)*x^k", "k", 0, "n")),
]:
    print("\n{}: {}, for {} from {} to {}".format(title, *arguments))
    print(indent(str(call(*arguments)), "  "))

print("\nA proof")
print(indent(str(prove(definite_sum("binomial(n, k)^2", ("k", 0, "n")), "binomial(2*n, n)", "n")), "  "))

for title, summand, operators in SUMMANDS:
    print(f"\n{title}\n  F = {summand}")
    try:
        result = creative_telescoping(summand, "k", operators)
    except NoTelescoperError as error:
        print(f"  {error}")
        continue
    for telescoper, certificate in zip(*result):
        print(f"  T = {telescoper}\n  G = {certificate.expression()}")
        print(f"  T(F) = G(k + 1) - G(k): {certificate.verify()}")
