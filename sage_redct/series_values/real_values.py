"""Values of series with real terms, written with no ``I`` but inside functions."""

from __future__ import annotations

from ..arithmetic.rational import Rational
from ..formulas.formula import POWER
from .exact.atoms import HURWITZ, INDEX, Atoms
from .exact.powers import enclosed
from .terms import PARTIAL, TermAlgebra, Terms

# With real parameters and off the real line, these have conjugate values at conjugate last arguments.
_MIRRORED = (HURWITZ, "polylog", "log", "arcsin", "bessel_J", "bessel_I", "erf", "erfi", "exp_integral_e1")


def has_conjugate_ratios(atoms: Atoms, terms: Terms) -> bool:
    """Whether each ratio is confined to a disc together with its image under ``I -> -I``."""
    ratios = [(shape.ratio(atoms), shape.excess(), shape.factors) for shape in terms]
    return all(
        any(kind == own and atoms.is_zero(atoms.conjugate(z) - other) for other, *own in ratios) for z, *kind in ratios
    )


def _has_real_atoms(atoms: Atoms, f: Rational) -> bool:
    """Whether ``f`` holds nothing but the index, ``I`` and real constants."""
    others = (atoms.field.generator(v) for v in f.variables() - {INDEX} if atoms.atoms[v].head != "I")
    return all(atoms.is_constant(atom) and enclosed(atoms, atom).imag.is_zero() for atom in others)


def _is_real(atoms: Atoms, f: Rational) -> bool:
    return _has_real_atoms(atoms, f) and not atoms.parts(f)[1]


def is_real(algebra: TermAlgebra, terms: Terms) -> bool:
    atoms = algebra.atoms
    for shape, f in terms.items():
        numbers = [shape.modulus, shape.angle, *(a for a, _ in shape.rising)]
        numbers += [arg for factor in shape.factors for arg in factor.args]
        if not all(_is_real(atoms, number) for number in numbers) or not _has_real_atoms(atoms, f):
            return False
        # A power is real only if its base is positive, as it is made for a rational offset.
        if any(g.head != PARTIAL and (g.head != POWER or g.args[0].variables() != {INDEX}) for g in shape.factors):
            return False
        image = algebra.geometric(shape.modulus, -shape.angle)._replace(rising=shape.rising, factors=shape.factors)
        if not atoms.is_zero(atoms.conjugate(f) - terms.get(image, atoms.zero)):
            return False
    return True


def _conjugate_atom(atoms: Atoms, variable: int) -> Rational | None:
    head, args, _ = atoms.atoms[variable]
    if head not in _MIRRORED or not all(_is_real(atoms, arg) for arg in args[:-1]):
        return None
    if not _has_real_atoms(atoms, args[-1]) or enclosed(atoms, args[-1]).imag.contains(0):
        return None
    image = atoms.conjugate(args[-1])
    found = (atom for atom, own in atoms.with_head(head) if own[:-1] == args[:-1] and atoms.is_zero(own[-1] - image))
    return next(found, None)


def real_part(atoms: Atoms, f: Rational) -> Rational:
    """Of a constant that is known to be real. Where no better form is found it is ``f``."""
    f, images = atoms.reduced(f), dict[int, Rational]()
    if any(atoms.atoms[variable].head == "polynomial_root" for variable in f.variables()):
        return f
    if not atoms.parts(f)[1] and any(atoms.atoms[variable].head == "hypergeometric" for variable in f.variables()):
        return f
    for variable in sorted(f.variables()):
        atom = atoms.field.generator(variable)
        if atoms.atoms[variable].head == "I" or enclosed(atoms, atom).imag.is_zero():
            continue
        if f.denominator.degrees()[variable] > 0 or variable in atoms.relations:
            return f
        if (other := _conjugate_atom(atoms, variable)) is not None and min(other.variables()) in images:
            images[variable] = atoms.conjugate(images[min(other.variables())])
        else:
            images[variable] = atoms.atom("real_part", atom) + atoms.i * atoms.atom("imag_part", atom)
    return atoms.parts(atoms.field.substitute(f, images))[0]
