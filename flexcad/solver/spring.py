"""What the network needs to know of one elastic member."""

from dataclasses import dataclass, field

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
class StressField:
    """Stress at sample points as a linear function of the member's wrench."""

    points: Array
    """(n, 3), in the member's frame."""
    per_wrench: Array
    """(6 components, n, 6 loads)."""
    name: str = "flexure"
    """Of the flexure, where a member holds more than one."""
    signs: Array | float = 1.0
    """Factors on the six loads, by which mirror images share one array."""

    def peak(self, wrench: Array) -> tuple[float, Array]:
        """The highest von Mises stress, and where it is."""
        values = von_mises((self.per_wrench.reshape(-1, 6) @ (wrench * self.signs)).reshape(6, -1))
        # Mirror images tie: take the first, so that rounding cannot move the point.
        index = int(np.argmax(values >= values.max() * (1 - 1e-7)))
        return float(values[index]), self.points[index]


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
