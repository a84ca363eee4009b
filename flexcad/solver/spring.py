"""What the network needs to know of one elastic member."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from flexcad.solver.frames import Array


@dataclass(frozen=True)
class Elastic:
    """An isotropic material: MPa, and t/mm³ so that N, mm and s agree."""

    modulus: float
    poisson: float
    density: float = 0.0

    @property
    def shear_modulus(self) -> float:
        return self.modulus / (2 * (1 + self.poisson))


def von_mises(stress: Array | tuple[Array, ...]) -> Array:
    """Of components [xx, yy, zz, yz, xz, xy] on the first axis."""
    xx, yy, zz, yz, xz, xy = stress
    normal = (xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2
    return np.sqrt(normal / 2 + 3 * (yz**2 + xz**2 + xy**2))


@dataclass(frozen=True, eq=False)
class Image:
    """A copy of a stress field's points, at `rotation @ point + offset`."""

    name: str = "flexure"
    """Of the flexure, where a member holds more than one."""
    rotation: Array = field(default_factory=lambda: np.eye(3))
    offset: Array = field(default_factory=lambda: np.zeros(3))
    loads: Array = field(default_factory=lambda: np.eye(6))
    """From the member's wrench to the one under which the field has this copy's stress."""


@dataclass(frozen=True, eq=False)
class StressField:
    """Stress at sample points as a linear function of a wrench."""

    points: Array
    """(n, 3), in the member's frame."""
    per_wrench: Array
    """(6 components, n, 6 loads)."""
    images: tuple[Image, ...] = (Image(),)

    @cached_property
    def _loads(self) -> Array:
        return np.array([image.loads for image in self.images])

    @cached_property
    def _deviators(self) -> Array:
        """(6 loads, 5 · n): five components whose squares sum to that of the von Mises stress."""
        xx, yy, zz, yz, xz, xy = self.per_wrench
        parts = [zz - (xx + yy) / 2, *(3**0.5 * part for part in ((xx - yy) / 2, yz, xz, xy))]
        return np.concatenate(parts).T.copy()

    def peak(self, wrench: Array) -> tuple[float, str, Array]:
        """The highest von Mises stress, its flexure, and where it is."""
        parts = (self._loads @ wrench @ self._deviators).reshape(len(self.images), 5, -1)
        squares = np.einsum("icn,icn->in", parts, parts)
        # Mirror images tie: take the first, so that rounding cannot move the point.
        first = int(np.argmax(squares >= squares.max() * (1 - 2e-7)))
        number, index = divmod(first, len(self.points))
        image = self.images[number]
        point = image.rotation @ self.points[index] + image.offset
        return float(squares[number, index] ** 0.5), image.name, point


@dataclass(frozen=True, eq=False)
class Spring:
    """A member's linear response in its own frame, with its base held."""

    compliance: Array
    """(6, 6): the tip body's twist at the frame's origin, per wrench there."""
    stress: tuple[StressField, ...] = ()
    mass: Array = field(default_factory=lambda: np.zeros((12, 12)))
    """Over the base's twist, the tip's twist relative to it, and the inner modes."""
    inner: Array = field(default_factory=lambda: np.zeros(0))
    """The stiffness of each mode that the member has with both ends held."""

    def of(self, material: Elastic) -> "Spring":
        """This spring, found at unit modulus and density, in a real material."""
        modulus = material.modulus
        return Spring(
            self.compliance / modulus,
            self.stress,
            self.mass * material.density,
            self.inner * modulus,
        )
