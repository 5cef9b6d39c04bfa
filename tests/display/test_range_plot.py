"""The plot of a range has the right terms and the right lines."""

import pytest
from sage.all import SR, binomial, factorial, floor, oo

from sage_redct import InputError, UnsupportedError, definite_sum

pytest.importorskip("sage.plot.line")
n, k, m, a = SR.var("n k m a")


def lines(picture):
    """The style, the slope and the value at 0 of each straight line."""
    ends = [(own.options()["linestyle"], *own) for own in list(picture)[1:]]
    return {(style, (v - y) / (u - x), y - x * (v - y) / (u - x)) for style, (x, y), (u, v) in ends}


def test_terms_and_kinds_of_pole(tmp_path):
    picture = definite_sum(binomial(2 * n, k) / (n - k + 1), (k, 0, n)).plot(n, 3)
    assert list(picture[0]) == [(i, j) for i in range(4) for j in range(i + 1)]
    assert lines(picture) == {("solid", 1, 2), ("solid", 1, 3), *(("dashed", 2, j) for j in range(1, 5))}
    picture.save(str(tmp_path / "range.png"))
    assert (tmp_path / "range.png").read_bytes().startswith(b"\x89PNG")


def test_floors_infinite_ranges_and_values():
    assert list(definite_sum(binomial(n - k, k), (k, 1, floor(n / 2))).plot(n, 4)[0]) == [
        (2, 1),
        (3, 1),
        (4, 1),
        (4, 2),
    ]
    assert {j for _, j in definite_sum(binomial(n, k), (k, -oo, oo)).plot(n, 2)[0]} == set(range(-4, 5))
    S = definite_sum(binomial(n, k) / (k + a), (k, m, n))
    assert min(S.plot(n, values={m: 2, "a": 1})[0]) == (2, 2)


def test_a_pole_of_a_function_is_drawn():
    picture = definite_sum(factorial(n - k) * (n - k), (k, 0, n + 1)).plot(n)  # G = -factorial(n - k + 1)
    assert lines(picture) == {("dashed", 1, 0), ("solid", 1, 2)}


def test_what_cannot_be_drawn():
    with pytest.raises(InputError, match="m stands in a bound"):
        definite_sum(k, (k, m, n)).plot(n)
    with pytest.raises(UnsupportedError, match="single sum"):
        definite_sum(k, (k, 0, m), (m, 0, n)).plot(n)
    with pytest.raises(InputError, match="terms"):
        definite_sum(k, (k, 0, 10**30 * n)).plot(n)
    with pytest.raises(InputError, match="numbers for parameters"):
        definite_sum(k, (k, 0, n)).plot(n, values={n: 1})
