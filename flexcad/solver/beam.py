"""The published model: a flexure as a beam of varying section.

Equation numbers are those of Feng et al. 2026, doi:10.20944/preprints202602.0107.v1.
The compliance functions take numbers, or arrays with one entry a design.
"""

from dataclasses import astuple
from itertools import product
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from flexcad.solver.frames import Array, Frame, shift, turn
from flexcad.solver.profile import Fillet, Profile
from flexcad.solver.spring import Elastic, Spring, StressField

Theory = Literal["feng", "ren"]
Arc = tuple[ArrayLike, ArrayLike, ArrayLike]
"""A fillet's along, across and sweep."""

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(20)


def torsion_constant(thickness: Array, width: Array) -> Array:
    """Saint-Venant's J of a rectangle (Eq. 16, with the sides swapped where t > w)."""
    short, long = np.minimum(thickness, width), np.maximum(thickness, width)
    ratio = short / long
    square = ratio * ratio
    return (1 - ratio * (0.63 - 0.0525 * square * square)) * long * short * short * short / 3


def _fillet_stations(thickness: Array, arc: Arc) -> tuple[Array, Array, Array]:
    """Gauss points (..., 20) over a fillet: distance from the straight part, thickness, weight."""
    along, across, sweep = (np.asarray(value, dtype=float)[..., None] for value in arc)
    # With tan(φ/2) = sinh(v)/k the integrands stay smooth however thin the neck is.
    k = np.sqrt(1 + 4 * across / thickness)
    end = np.arcsinh(k * np.tan(sweep / 2))
    sinh = np.sinh(end * (_NODES + 1) / 2)
    half = sinh / k
    shrink = 1 / (1 + half * half)
    cosine = 2 * shrink - 1
    weight = along * cosine * shrink * np.sqrt(1 + sinh * sinh) * (end / k) * _WEIGHTS
    return 2 * along * half * shrink, thickness + 2 * across * (1 - cosine), weight


def beam_compliance(
    thickness: ArrayLike,
    width: ArrayLike,
    length: ArrayLike,
    base: Arc,
    tip: Arc,
    modulus: ArrayLike,
    poisson: ArrayLike,
    theory: Theory = "feng",
) -> Array:
    """(..., 6, 6) at the centre of the free end (Eqs. 8 to 36)."""
    t, w, straight = (np.asarray(v, dtype=float)[..., None] for v in (thickness, width, length))
    tip_length = (np.asarray(tip[0]) * np.sin(tip[2]))[..., None]
    near = _fillet_stations(t, tip)
    far = near if base is tip else _fillet_stations(t, base)
    gauss = (1 + np.array([-1, 1]) / np.sqrt(3)) / 2
    segments = (
        (tip_length - near[0], near[1], near[2]),
        (tip_length + straight * gauss, t, straight * np.full(2, 0.5)),
        (tip_length + straight + far[0], far[1], far[2]),
    )
    sums: list[Array] = [np.zeros(())] * 7
    for arm, section, weight in segments:
        thick, thin = weight / section, weight / (section * section * section)
        # Ren et al. 2022 take J = w·t³ and leave out shear through the thickness.
        twist = thin / w if theory == "ren" else weight / torsion_constant(section, w)
        terms = (thick, thick * arm, thick * arm**2, thin, thin * arm, thin * arm**2, twist)
        sums = [total + term.sum(axis=-1) for total, term in zip(sums, terms, strict=True)]

    e, nu, w = np.asarray(modulus), np.asarray(poisson), w[..., 0]
    g = e / (2 * (1 + nu))
    shear = sums[0] / (g * w) * (1 if theory == "ren" else (12 + 11 * nu) / (10 + 10 * nu))
    stiff, soft = 12 / (e * w**3), 12 / (e * w)
    out = np.zeros((*np.shape(shear), 6, 6))
    out[..., 0, 0] = stiff * sums[0]
    out[..., 1, 1] = soft * sums[3]
    out[..., 2, 2] = sums[6] / g
    out[..., 3, 3] = soft * sums[5] + (0 if theory == "ren" else shear)
    out[..., 4, 4] = stiff * sums[2] + shear
    out[..., 5, 5] = sums[0] / (e * w)
    out[..., 0, 4] = out[..., 4, 0] = -stiff * sums[1]
    out[..., 1, 3] = out[..., 3, 1] = soft * sums[4]
    return out


def concentration(thickness: float, fillet: Fillet) -> tuple[float, float]:
    """Stress concentration in tension and in bending (Eq. 38); none without a fillet."""
    if fillet.along == 0 or fillet.across == 0:
        return 1.0, 1.0
    zeta = fillet.along**2 / (thickness * fillet.across)
    return (zeta + 0.371) / (zeta + 0.097), (zeta + 0.253) / (zeta + 0.097)


def _to_tip(section: Frame) -> Array:
    """Carries a twist from a section's frame to the free end's."""
    return shift(-section.origin) @ turn(section.rotation)


def _beam_stress(profile: Profile) -> StressField:
    """Eq. 37 at both ends of the straight part, extended to all six section loads."""
    t, w = profile.thickness, profile.width
    short, long = sorted((t, w))
    torsion = (3 + 1.8 * short / long) / (long * short**2)
    points, rows = [], []
    stations = np.linspace(0, profile.length, 17 if profile.arc else 2) + profile.base.length
    fillets = (profile.base, *[Fillet()] * (len(stations) - 2), profile.tip)
    ends = [(fillet, profile.station(z)) for fillet, z in zip(fillets, stations, strict=True)]
    for (fillet, section), x, y in product(ends, (1, 0, -1), (1, 0, -1)):
        k_tension, k_bending = concentration(t, fillet)
        row = np.zeros((6, 6))
        row[2, 0] = k_tension * y * 6 / (t * w**2)
        row[2, 1] = -k_bending * x * 6 / (w * t**2)
        row[2, 5] = k_tension / (w * t)
        # Torsion keeps its full value up to the corners of a flank, which errs on the safe side.
        row[3, 2] = k_bending * x * torsion
        row[4, 2] = -y * (1 - x * x) * torsion
        row[3, 4] = 1.5 * (1 - y * y) / (w * t)
        row[4, 3] = 1.5 * (1 - x * x) / (w * t)
        points.append(section.place((x * t / 2, y * w / 2, 0)))
        rows.append(row @ _to_tip(section).T)
    return StressField(np.array(points), np.stack(rows, axis=1))


def beam_spring(profile: Profile, material: Elastic, theory: Theory = "feng") -> Spring:
    """The flexure's response, in a frame at the centre of its free end."""
    none, base, tip = astuple(Fillet()), astuple(profile.base), astuple(profile.tip)

    def straight(length: float, first: Arc, last: Arc) -> Array:
        sizes = (profile.thickness, profile.width, length)
        return beam_compliance(*sizes, first, last, material.modulus, material.poisson, theory)

    if not profile.arc:
        return Spring(straight(profile.length, base, tip), (_beam_stress(profile),))
    # A vanishing length of beam gives the section's own flexibilities.
    small = 1e-9 * profile.thickness
    per_length = np.diag(np.diag(straight(small, none, none))) / small
    start, half = profile.base.length, profile.length / 2
    pieces = [(start, straight(0, base, none)), (profile.span, straight(0, none, tip))]
    pieces += [
        (start + half * (1 + x), per_length * half * w)
        for x, w in zip(_NODES, _WEIGHTS, strict=True)
    ]
    carried = [(_to_tip(profile.station(z)), own) for z, own in pieces]
    return Spring(np.sum([a @ own @ a.T for a, own in carried], axis=0), (_beam_stress(profile),))
