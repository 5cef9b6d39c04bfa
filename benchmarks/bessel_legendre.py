"""
Time each step of the paper's larger example, the Bessel-Legendre sum of its section 5.5.

Run it from the top folder: ``python benchmarks/bessel_legendre.py [system|cyclic]``.
"""

import argparse
import time

from sage_redct import creative_telescoping

SUMMAND = "(4*n + 1)*factorial(2*n)/(factorial(n)^2*2^(2*n)*sqrt(x))*bessel_J(2*n + 1/2, x)*legendre_P(2*n, u)"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("algorithm", nargs="?", default="system", choices=["system", "cyclic"])
    algorithm = parser.parse_args().algorithm
    marks = [time.perf_counter()]

    def report(step: str, result: object) -> None:
        marks.append(time.perf_counter())
        print(f"{marks[-1] - marks[-2]:7.3f} s  {step}: {result}")

    telescopers, certificates = creative_telescoping(SUMMAND, "n", ["Dx", "Du"], algorithm=algorithm)
    report("telescopers", telescopers)
    report("denominators", [str(G.denominator())[:60] for G in certificates])
    report("poles at n >= 0", [G.integer_poles(0, float("inf")) for G in certificates])
    report("values at n = 0", [G.at(0) for G in certificates])
    print(f"{marks[-1] - marks[0]:7.3f} s  in all")


if __name__ == "__main__":
    main()
