"""A flexure as a geometrically exact chain of short arcs, with the energy of a wide strip.

Each arc has six strains, [bend about x, bend about y, twist, shear x, shear y, stretch], and a
curvature across the width. With that last field the strip passes from beam to plate as it bends:
any Gaussian curvature costs membrane energy, as in the ribbon models of Audoly and Neukirch.
Gradients of twist and of cross-curvature are what a clamp holds, which gives held warping.

Along the chain each field is a polynomial times the local flexibility. The unknowns are mixed so
that the linear strain energy is half their sum of squares.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.linalg.lapack import dpotrf, dtrtri

from flexcad.solver.beam import torsion_constant
from flexcad.solver.frames import Array, shift, skew
from flexcad.solver.profile import Profile
from flexcad.solver.rotations import exponential
from flexcad.solver.spring import Elastic

_GAUSS = (1 + np.sqrt(0.6) * np.array([-1, 0, 1])) / 2
_WEIGHTS = np.array([5, 8, 5]) / 18
_ALONG = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True)
class Resolution:
    """How many arcs, and how many terms for each of the seven fields."""

    arcs: int
    terms: tuple[int, ...]


LONG = Resolution(40, (6, 12, 10, 1, 2, 2, 10))
SHORT = Resolution(14, (3, 5, 4, 1, 1, 1, 3))


@dataclass(frozen=True, eq=False)
class Shape:
    """A deformed chain, in the axes in which its start was given."""

    rotations: Array
    """(arcs + 1, 3, 3), at the joints."""
    points: Array
    """(arcs + 1, 3)."""
    screws: Array
    """(arcs, 6, unknowns): what each arc adds to the twist, at (0, 0, 0), of all beyond it."""

    def place(self, joints: Array, offsets: Array) -> Array:
        """Points given from joints, in those joints' own axes."""
        return self.points[joints] + (self.rotations[joints] @ offsets[..., None])[..., 0]


@cache
def _polynomials(arcs: int, terms: int) -> Array:
    return legvander((2 * np.arange(arcs) + 1) / arcs - 1, terms - 1)


class Rod:
    """From the fixed end, whose frame is the profile's. A free tip may warp and curl."""

    def __init__(
        self, profile: Profile, material: Elastic, resolution: Resolution, free_tip: bool = False
    ) -> None:
        self.profile, self.material, arcs, w = profile, material, resolution.arcs, profile.width
        self.stations = self._stations(arcs)
        self.lengths = h = np.diff(self.stations)
        local = 2 * profile.half_thickness(self.stations[:-1, None] + h[:, None] * _GAUSS)
        self.areas = w * local @ _WEIGHTS
        thick, self.thickness = 1 / (1 / local @ _WEIGHTS), (local**-3 @ _WEIGHTS) ** (-1 / 3)
        self.initial = np.zeros((arcs, 3))
        self.initial[:, 1] = np.diff(profile.heading(self.stations))

        e, g, nu = material.modulus, material.shear_modulus, material.poisson
        plate = e * self.thickness**3 / (12 * (1 - nu**2))
        twist, shear = (
            g / (1 / torsion_constant(local, np.array(w)) @ _WEIGHTS),
            g * w * thick / 1.2,
        )
        rigidities = (
            e * thick * w**3 / 12,
            plate * w,
            twist,
            shear,
            shear,
            e * w * thick,
            plate * w,
        )
        self._membrane = e * thick * w**5 / 720 * h
        fields = np.zeros((7, arcs, sum(resolution.terms)))
        start = 0
        for field, rigidity, terms in zip(fields, rigidities, resolution.terms, strict=True):
            field[:, start : start + terms] = (
                _polynomials(arcs, terms) * (rigidity.min() / rigidity)[:, None]
            )
            start += terms

        def product(a: Array, weights: Array, b: Array) -> Array:
            return a.T @ (weights[:, None] * b)

        flat = fields.reshape(7 * arcs, -1)
        stiffness = product(flat, (np.array(rigidities) * h).ravel(), flat)
        poisson = product(fields[1], nu * plate * w * h, fields[6])
        stiffness += (
            poisson
            + poisson.T
            + product(fields[6], self._membrane * (self.initial[:, 1] / h) ** 2, fields[6])
        )
        # Differences between neighbours, and between an end arc and the clamp that holds it at 0.
        self._steps = (np.append(h, 0) + np.append(0, h)) / 2
        joints = np.minimum(np.append(plate, plate[-1]), np.append(plate[0], plate))
        joints[-1] *= not free_tip
        self._free_tip = free_tip
        slope = self._differences(fields[6]) / self._steps[:, None]
        bend = np.diff(slope * np.append(np.ones(arcs), not free_tip)[:, None], axis=0) / h[:, None]
        # A clamp holds the slope of the cross-curve too; a free tip leaves its curvature free.
        held = plate * w**5 / 720 * h * np.append(np.ones(arcs - 1), not free_tip)
        warp = self._differences(fields[2])
        stiffness += product(warp, joints * w**3 / 12 / self._steps, warp)
        stiffness += product(slope, (1 - nu) * joints * w**3 / 6 * self._steps, slope)
        stiffness += product(bend, held, bend)
        for end in (0,) if free_tip else (0, -1):
            stiffness += np.outer(slope[end], slope[end]) * plate[end] * w**5 / 720 * 4 / h[end]
        self.fields = fields @ dtrtri(dpotrf(stiffness, lower=0)[0], lower=0)[0]
        """(7, arcs, unknowns)."""
        self._turns = self.fields[:6].transpose(1, 0, 2) * h[:, None, None]
        self.size = self.fields.shape[-1]

    @staticmethod
    def _differences(values: Array) -> Array:
        return np.concatenate([values[:1], values[1:] - values[:-1], -values[-1:]])

    def _stations(self, arcs: int) -> Array:
        """Closer together where the flexure is thin, and a little closer at its ends."""
        profile = self.profile
        even = np.linspace(0, 1, arcs + 1)
        shares = even - 0.06 * np.sin(2 * np.pi * even)
        if not (profile.base.rise or profile.tip.rise):
            return profile.span * shares
        z = np.linspace(0, profile.span, 40 * arcs + 1)
        measure = np.append(0, np.cumsum(profile.half_thickness((z[1:] + z[:-1]) / 2) ** -1.0))
        return np.interp(shares * measure[-1], measure, z)

    def membrane(self, q: Array) -> tuple[Array, Array]:
        """The gradient and Hessian of the membrane energy, less the part that is linear."""
        bend, twist, cross = self.fields[1], self.fields[2], self.fields[6]
        rest = self.initial[:, 1] / self.lengths
        kappa, tau, c = bend @ q + rest, twist @ q, cross @ q
        force = self._membrane * (kappa * c - tau * tau)
        slope = c[:, None] * bend + kappa[:, None] * cross - 2 * tau[:, None] * twist
        linear = cross.T * (self._membrane * rest * rest)
        mixed = (bend.T * force) @ cross
        hessian = (
            (slope.T * self._membrane) @ slope + mixed + mixed.T - (twist.T * (2 * force)) @ twist
        )
        return slope.T @ force - linear @ c, hessian - linear @ cross

    def shape(self, q: Array, rotation: Array, point: Array) -> Shape:
        strains = self._turns @ q
        turns, steps = (
            strains[:, :3] + self.initial,
            strains[:, 3:] + self.lengths[:, None] * _ALONG,
        )
        halves = exponential(turns / 2)
        rotations = np.concatenate([rotation[None], halves @ halves])
        stride = 1
        while stride < len(rotations):
            rotations[stride:] = rotations[:-stride] @ rotations[stride:]
            stride *= 2
        middles, cross = rotations[:-1] @ halves, skew(turns)
        # An arc's chord is a little shorter than the arc, and its centroid lies off the chord.
        bulge = cross @ steps[..., None]
        chords = (middles @ (steps[..., None] + cross @ bulge / 24))[..., 0]
        points = np.cumsum(np.concatenate([point[None], chords]), axis=0)
        centroids = points[:-1] + chords / 2 - (middles @ bulge)[..., 0] / 12
        spin = middles @ self._turns[:, :3]
        slide = skew(centroids) @ spin + middles @ self._turns[:, 3:]
        return Shape(rotations, points, np.concatenate([spin, slide], axis=1))

    def tip_motion(self) -> Array:
        """(6, unknowns): the small motion of the free end, in its own frame."""
        rest = self.shape(np.zeros(self.size), np.eye(3), np.zeros(3))
        at_tip = shift(rest.points[-1]) @ rest.screws.sum(axis=0)
        return np.concatenate(
            [rest.rotations[-1].T @ at_tip[:3], rest.rotations[-1].T @ at_tip[3:]]
        )

    def peak_stress(self, q: Array) -> tuple[float, int]:
        """The highest von Mises stress without concentration, and the joint nearest to it."""
        material, w = self.material, self.profile.width
        nu, strains = material.poisson, self.fields @ q
        # A strain times its rigidity is smooth, so it can be carried out to the joints.
        half, t = self.profile.half_thickness(self.stations), self.thickness
        weights = np.array([t, t**3, t**3, t, t, t, t**3]) * strains
        middles = (self.stations[1:] + self.stations[:-1]) / 2
        at = np.clip(np.arange(len(self.stations)) - 1, 0, len(middles) - 2)
        slope = np.diff(weights, axis=1)[:, at] / np.diff(middles)[at]
        joint = weights[:, at] + slope * (self.stations - middles[at])
        edge, bend, twist, _, _, stretch, cross = (
            joint / (2 * half) ** np.array([1, 3, 3, 1, 1, 1, 3])[:, None]
        )
        warping = slope[2] / (2 * half) ** 3
        side, across = np.array([-1, 1])[:, None, None], np.array([-w, 0, w])[:, None] / 2
        plate = side * half / (1 - nu**2)
        along = plate * (bend + nu * cross + across * warping) + stretch + across * edge
        other, shear = plate * (cross + nu * bend), half * twist / (1 + nu)
        stress = np.sqrt(along**2 + other**2 - along * other + 3 * shear**2).max(axis=(0, 1))
        return float(material.modulus * stress.max()), int(stress.argmax())
