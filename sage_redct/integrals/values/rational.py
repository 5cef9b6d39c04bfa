"""Antiderivatives of rational functions whose denominators have factors of degree at most 2."""

from __future__ import annotations

from fractions import Fraction

from ...arithmetic.linear.dags import expanded
from ...arithmetic.polynomials import coefficients
from ...arithmetic.rational import Rational
from ...formulas.formula import Formula, add
from ...telescoping.system import HermiteRoute
from ..branches import positive_power
from ..parameters import Parameters
from ..variables import filled
from .products import NoMethodError


def rational_antiderivative(parameters: Parameters, integrand: Formula) -> Formula:
    """One that is continuous on each real interval without a pole."""
    variables, field = parameters.variables, parameters.variables.field
    value, write = variables.rational(integrand), variables.factored
    if not variables.is_rational_in_x(value):
        raise NoMethodError
    route = HermiteRoute(field, 0, [[field.zero]])
    remainder, certificate = route.reduce([value])
    parts = [write(expanded(certificate, [field.zero])[0])]
    for key, weight in remainder.values().items():
        p = route.form.operator.orbits.polynomial(key.place)
        c, b, *higher = map(Rational, coefficients(p, 0))
        parameters.require_real(Rational(p))
        logarithm = filled("log(p^2)/2", p=write(Rational(p)))
        if len(higher) > 1:
            raise NoMethodError
        if not higher:
            parts.append(filled("w*f", w=write(weight / b), f=logarithm))
            continue
        (a,), slope = higher, write(Rational(p.derivative(0)))
        if key.power:
            parts.append(filled("w*f", w=write(weight / (2 * a)), f=logarithm))
            weight *= -b / (2 * a)
        if weight:
            sign = parameters.sign(discriminant := b * b - 4 * a * c)
            text = "w*log(((s - r)/(s + r))^2)/(2*r)" if sign > 0 else "2*w*arctan(s/r)/r"
            root = positive_power(parameters, discriminant * sign, field(Fraction(1, 2)))
            parts.append(filled(text, w=write(weight), s=slope, r=root))
    return add(*parts)
