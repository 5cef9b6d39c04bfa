"""Telescopes a few classical sums and prints the results. ``make demo`` runs it."""

from sage_redct import NoTelescoperError, creative_telescoping

SUMS = [
    ("Apery's numbers", "binomial(n, k)^2*binomial(n + k, k)^2", ["Sn"]),
    ("The generating function of the Legendre polynomials", "legendre_P(k, x)*t^k", ["Dx", "Dt"]),
    ("Squares of Bessel functions", "bessel_J(k, x)^2", ["Dx"]),
    ("Harmonic numbers, summed indefinitely", "harmonic_number(k)", []),
    ("A summand with no telescoper", "1/(n^2 + k^2)", ["Sn"]),
]

for title, summand, operators in SUMS:
    print(f"\n{title}\n  F = {summand}")
    try:
        result = creative_telescoping(summand, "k", operators)
    except NoTelescoperError as error:
        print(f"  {error}")
        continue
    for telescoper, certificate in zip(*result):
        print(f"  T = {telescoper}\n  G = {certificate.expression()}")
        print(f"  T(F) = G(k + 1) - G(k): {certificate.verify()}")
