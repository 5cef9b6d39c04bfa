"""Properties of the canonical form over the q-shift, on seeded random operators, for a symbol and for numbers as the base."""

import random

import pytest

from sage_redct.arithmetic.linear.dags import expanded
from sage_redct.arithmetic.linear.matrices import add_multiple, times
from sage_redct.arithmetic.q_powers import sequence_roots
from sage_redct.arithmetic.rational import Field
from sage_redct.reduction.q_form import QCanonicalForm, QDifferenceOperator


class Setting:
    """In the reduction, the first variable stands for the power of the base."""

    def __init__(self, base, seed):
        self.field, self.draw = Field(["y", "a", "q", f"{base}^[y]"]), random.Random(seed)
        self.y, self.q = self.field.generator(0), self.field.q_power(self.field.one)

    def moved(self, f, step):
        return self.field.compose(f, [self.y * self.q**step, *map(self.field.generator, (1, 2, 3))])

    def polynomial(self, degree):
        return sum((self.draw.randint(-3, 3) * self.y**j for j in range(degree + 1)), self.field.zero)

    def prime(self):
        y = self.y
        choices = [1 - y, 1 - y, 1 + y, y, y - self.field.generator(1), y**2 + 1, 1 - self.q * y**2]
        return self.moved(self.draw.choice(choices), self.draw.randint(-2, 2))

    def vector(self, size):
        return [
            self.polynomial(2) / self.y ** self.draw.randint(0, 2)
            + self.polynomial(1) / (self.prime() ** self.draw.randint(1, 2) * self.prime())
            for _ in range(size)
        ]

    def extreme(self, size):
        return [[self.prime() if i == j else self.polynomial(1) * (i < j) for j in range(size)] for i in range(size)]

    def with_poles(self, size, order):
        middle = ([[self.polynomial(1) for _ in range(size)] for _ in range(size)] for _ in range(order - 1))
        return [self.extreme(size), *middle, self.extreme(size)]

    def with_indicial_roots(self, size, high, low):
        """The image of ``y^high`` has a lower degree than those of its neighbours, and that of ``y^low`` a higher valuation."""
        y, q, zero = self.y, self.q, self.field.zero
        pair = [-(q**high * y**2 + y + q**low), y**2 + 3 * y + 1]
        matrices = [[[p if i == j else zero for j in range(size)] for i in range(size)] for p in pair]
        # A change of basis that makes the matrices at both ends singular.
        mixing = [[y if i == j else (1 + y**2) * (i > j) for j in range(size)] for i in range(size)]
        return [[times(row, mixing) for row in matrix] for matrix in matrices]

    def applied(self, matrices, v):
        total = [self.field.zero] * len(v)
        for step, matrix in enumerate(matrices):
            total = add_multiple(total, self.field.one, times([self.moved(c, step) for c in v], matrix))
        return total

    def form(self, matrices):
        """With the matrices over one denominator, and their canonical form."""
        scale = self.field.one
        for c in (c for matrix in matrices for row in matrix for c in row):
            scale *= type(c)((c * scale).denominator)
        matrices = [[[c * scale for c in row] for row in matrix] for matrix in matrices]
        operator = QDifferenceOperator(self.field, 0, [[[c.numerator for c in row] for row in m] for m in matrices])
        return matrices, QCanonicalForm(operator)


def check_properties(own, matrices, more=()):
    (matrices, form), size, one = own.form(matrices), len(matrices[0]), own.field.one
    f = own.vector(size)
    remainder, preimage = form.reduce(f)
    rest = form.vector(remainder)
    assert add_multiple(rest, one, own.applied(matrices, expanded(preimage, [own.field.zero] * size))) == f
    assert form.reduce(rest)[0] == remainder
    for v in (own.vector(size), *more):
        image = own.applied(matrices, v)
        assert not form.reduce(image)[0]
        assert form.reduce(add_multiple(f, one, image))[0] == remainder
    # Far exponents make the echelon form grow, which must change no remainder.
    form.reduce([own.y**5 + own.y**-4] * size)
    assert form.reduce(f)[0] == remainder


@pytest.mark.parametrize("base", ["q", "2", "3/2"])
@pytest.mark.parametrize(("size", "order"), [(1, 1), (1, 2), (2, 1)])
@pytest.mark.parametrize("seed", range(3))
def test_operators_with_poles(base, size, order, seed):
    own = Setting(base, seed)
    check_properties(own, own.with_poles(size, order))


@pytest.mark.parametrize("base", ["q", "12"])
@pytest.mark.parametrize(("size", "high", "low"), [(1, 7, -6), (1, -3, 4), (2, 5, -5)])
def test_far_roots_of_the_indicial_equations(base, size, high, low):
    own = Setting(base, 0)
    matrices, form = own.form(own.with_indicial_roots(size, high, low))
    ends = [own.y**high + own.y**low] * size
    assert not form.reduce(own.applied(matrices, ends))[0]
    check_properties(own, matrices, [ends])


@pytest.mark.parametrize("base", ["q", "2", "3/2"])
def test_the_kernel_holds_a_planted_solution(base):
    own = Setting(base, 0)
    solution = (own.y**2 + 3) / (own.y**3 * (1 - own.y) * (1 - own.q**2 * own.y))
    ratio = own.moved(solution, 1) / solution
    ((found,),) = own.form([[[-ratio]], [[own.field.one]]])[1].kernel()
    assert 0 not in (found / solution).variables()


@pytest.mark.parametrize("base", ["q", "2", "3/2", "12"])
def test_a_shift_and_a_substitution_move_the_power(base):
    field = Field(["k", "q", f"{base}^[k]"])
    k, y, q = field.generator(0), field.generator(2), field.q_power(field.one)
    f = (k + y) / (q - y**2)
    assert f.shifted(0, -2) == field.substitute(f, {0: k - 2}) == (k - 2 + y / q**2) / (q - y**2 / q**4)
    assert sequence_roots(((y - q**3) * (y * q**2 - 1) * (y + q) * (y**2 - q) * (k - 7)).numerator, 0) == [-2, 3, 7]
