"""Follows a network's equilibrium from rest to the full drive, through any snap-through."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import eigvalsh, null_space

from flexcad.errors import FlexcadError
from flexcad.solver.chains import Chains, Drive, Pose, Prepared, solve_scaled
from flexcad.solver.frames import Array, shift
from flexcad.solver.threads import one_thread

_TOLERANCE = 3e-5
"""On Newton's last step, against the strains. What is left after it is about its square."""
_MOST_STEPS = 400


class NoEquilibrium(FlexcadError):
    """The path was lost. `path` holds the steps that were reached."""

    def __init__(self, path: list["Step"], subject: str = "The large-deflection solve") -> None:
        self.path = path
        super().__init__(
            f"{subject} did not converge beyond {100 * max(s.share for s in path):.3g} % of its load "
            "or motion. The part may snap or buckle there: lower the load, or give a motion instead."
        )


@dataclass(frozen=True, eq=False)
class Step:
    """One equilibrium on the path."""

    chains: Chains
    prepared: Prepared
    pose: Pose
    share: float
    """How much of the drive is applied."""

    @property
    def motion(self) -> Array:
        """The driven body's rotation vector, then its point's displacement."""
        return self.chains.motion(self.pose)

    @property
    def wrench(self) -> Array:
        return self.chains.wrench(self.pose, self.prepared.drive, self.share)

    def reaction(self) -> Array:
        """What the ground puts on the network, about the driven point's place at rest."""
        wrench, arm = self.wrench, self.pose.shifts[self.chains.driven]
        forces = self.share * self.chains.applied(self.pose, self.prepared)
        return -(shift(arm).T @ wrench + forces)

    def centre_lines(self) -> dict[str, tuple[Array, Array]]:
        """For each flexure, the points (n, 3) and the section's axes (n, 3, 3) along it."""
        shapes = zip(self.chains.flexures, self.chains.shapes(self.pose), strict=True)
        return {f.name: (shape.points + self.chains.point, shape.rotations) for f, shape in shapes}

    def moved(self, body: str, points: Array) -> Array:
        """Where points of a body have gone."""
        number, centre = self.chains.bodies.index(body), self.chains.point
        return (points - centre) @ self.pose.rotations[number].T + self.pose.shifts[number] + centre

    def peak_stress(self) -> tuple[float, int, int]:
        """Without stress concentration; then the numbers of its flexure and of the joint in it."""
        chains = self.chains
        peaks = [
            rod.peak_stress(self.pose.numbers[own])
            for rod, own in zip(chains.rods, chains.strains, strict=True)
        ]
        most = max(stress for stress, _ in peaks)
        number = next(n for n, (stress, _) in enumerate(peaks) if stress >= most * (1 - 1e-6))
        return most, number, peaks[number][1]

    @cached_property
    def _reduced(self) -> tuple[Array, Array]:
        """The tangent stiffness over the free motions, and the driven point's twist in each."""
        chains, count = self.chains, self.chains.motion_count
        matrix = chains.equations(self.pose, self.prepared, self.share)[0]
        basis = chains.freedoms(matrix)
        basis /= np.linalg.norm(basis[: chains.strain_count], axis=0)
        twist = shift(self.pose.shifts[chains.driven]) @ basis[chains.body_slots(chains.driven)]
        return basis.T @ matrix[:count, :count] @ basis, twist

    @cached_property
    def compliance(self) -> Array:
        """The tangent 6×6 with every load held, reactions included, and every axis free."""
        stiffness, twist = self._reduced
        return twist @ np.linalg.solve(stiffness, twist.T)

    @cached_property
    def held_compliance(self) -> Array:
        """(6,): each axis's tangent compliance while the other driven motions are held."""
        c, values = self.compliance, []
        for axis in range(6):
            held = self.prepared.drive.is_motion & (np.arange(6) != axis)
            values.append(
                c[axis, axis]
                - c[axis, held] @ np.linalg.solve(c[np.ix_(held, held)], c[held, axis])
            )
        return np.array(values)

    @cached_property
    def stable(self) -> bool:
        """Whether it stays here when nudged, with the driven motions held."""
        stiffness, twist = self._reduced
        if self.prepared.drive.is_motion.any():
            rows = twist[self.prepared.drive.is_motion]
            free = null_space(rows / np.linalg.norm(rows, axis=1, keepdims=True))
            stiffness = free.T @ stiffness @ free
        try:
            np.linalg.cholesky((stiffness + stiffness.T) / 2)
        except np.linalg.LinAlgError:
            # A moment of fixed direction makes the tangent unsymmetric; judge that by its own roots.
            return bool((np.linalg.eigvals(stiffness).real > 0).all())
        return True


def _correct(
    start: Step, pose: Pose, share: float, normal: Array | None, reach: float, damping: float
) -> tuple[Step, Array, int] | None:
    """Newton's method from a guess: at a fixed share, or else in the plane across `normal`."""
    chains, n = start.chains, start.chains.strain_count
    scale = max(float(np.linalg.norm(pose.numbers[:n])), 1e-300)
    guess, last = pose.numbers[:n], np.inf
    for iteration in range(1, 16):
        matrix, residual, rate = chains.equations(pose, start.prepared, share)
        matrix[range(n), range(n)] += damping
        try:
            step, tangent = -solve_scaled(matrix, np.column_stack([residual, rate])).T
        except np.linalg.LinAlgError:
            return None
        if normal is not None:
            change = -(normal[:-1] @ step[:n]) / (normal[:-1] @ tangent[:n] + normal[-1])
            step, share = step + change * tangent, share + change
        size = float(np.linalg.norm(step[:n])) / scale
        if not np.isfinite(size) or (iteration > 3 and size > 2 * last):
            return None
        pose, last = chains.advanced(pose, step), size
        if size < (_TOLERANCE if iteration > 1 else _TOLERANCE**2):
            # A solution far from the guess belongs to another branch.
            near = np.linalg.norm(pose.numbers[:n] - guess) <= reach
            return (Step(chains, start.prepared, pose, share), tangent, iteration) if near else None
    return None


def _turn_rate(chains: Chains, tangent: Array) -> float:
    """How fast the fastest-turning section turns along a tangent."""
    return max(
        float(np.abs(rod.fields[:3] @ tangent[own] * rod.lengths).sum(axis=1).max())
        for rod, own in zip(chains.rods, chains.strains, strict=True)
    )


def _may_have_leapt(
    here: Step, along: Array, there: Step, tangent: Array, size: float, length: float
) -> bool:
    """Near a bifurcation a long step can land on another branch. It shows as a kink or a loss."""
    onward = np.append(tangent[: len(along) - 1] / size, 1.0)
    kinked = abs(along @ onward) < 0.93 * np.linalg.norm(along) * np.linalg.norm(onward)
    return bool((kinked and length > 1e-3) or (length > 0.04 and here.stable and not there.stable))


@one_thread
def follow(chains: Chains, drive: Drive, steps: int = 20) -> list[Step]:
    """Equilibria from rest to the full drive, at least `steps` of them after the first.

    Raises `NoEquilibrium` if the path is lost.
    """
    n, here = chains.strain_count, Step(chains, chains.prepare(drive), chains.at_rest(), 0.0)
    matrix, _, rate = chains.equations(here.pose, here.prepared, 0.0)
    tangent, path = -solve_scaled(matrix, rate[:, None])[:, 0], [here]
    # Arc length counts the strains, in units of their size, together with the share.
    unit = float(np.linalg.norm(tangent[:n])) / max(_turn_rate(chains, tangent), 1.0)
    if unit == 0:
        return [here, Step(chains, here.prepared, here.pose, 1.0)]
    heading, length, strides = np.append(np.zeros(n), 1.0), np.inf, [0.1, 0.03, 0.01]
    striding = False
    while len(path) < _MOST_STEPS + steps and length > 1e-9:
        size = max(unit / steps, float(np.linalg.norm(here.pose.numbers[:n])), unit * 1e-3)
        along = np.append(tangent[:n] / size, 1.0)
        way = np.sign(along @ np.append(heading[:-1] / size, heading[-1]))
        speed, turning = float(np.linalg.norm(along)), _turn_rate(chains, tangent) + 1e-300
        change = way * min(1 / steps, length / speed, min(1.0, 4 / steps) / turning)
        landing = here.share + change >= 1 - 1e-9
        change = 1 - here.share if landing else change
        # Where the share moves at least as fast as the strains, it can lead.
        leads = (
            landing or np.linalg.norm(tangent[:n]) * max(abs(here.share), abs(change)) < 2 * size
        )
        normal = None if leads else np.append(tangent[:n] / size**2, 1.0)
        guess = chains.advanced(here.pose, change * tangent)
        reach = 0.6 * abs(change) * float(np.linalg.norm(tangent[:n])) + 1e-2 * size
        # Where one mode has no stiffness at all Newton's method runs off along it, unless damped.
        tries = (_correct(here, guess, here.share + change, normal, reach, d) for d in (0, 0.01))
        found = next(filter(None, tries), None)
        leaps = (
            found
            and steps > 4
            and not striding
            and _may_have_leapt(here, along, *found[:2], size, abs(change) * speed)
        )
        if found is None or leaps or (not landing and found[0].share > 1):
            length = abs(change) * speed / 2.5
            # Right on a bifurcation the equations are singular, and the way on is over it.
            if striding := length < 1e-4 and bool(strides):
                length = strides.pop()
            continue
        heading = np.append(
            found[0].pose.numbers[:n] - here.pose.numbers[:n], found[0].share - here.share
        )
        (here, tangent, iterations), striding = found, False
        path.append(here)
        if landing:
            return path
        length = abs(change) * speed * (2.5 if iterations <= 4 else 1.2)
    raise NoEquilibrium(path)


def buckling_loads(chains: Chains) -> Array:
    """(6, 2): the least load on each axis, alone, that buckles the network; positive, then negative.

    These are linear eigenvalues, with the load keeping its direction; inf where there is none.
    """
    rest, unloaded, count = chains.at_rest(), chains.prepare(Drive()), chains.motion_count
    elastic = chains.equations(rest, unloaded, 0.0)[0]
    basis = chains.freedoms(elastic)
    basis /= np.linalg.norm(basis[: chains.strain_count], axis=0)
    stiffness = basis.T @ elastic[:count, :count] @ basis
    loads = np.full((6, 2), np.inf)
    for axis, response in enumerate(chains.unit_responses().T):
        # Scaled so that the geometric terms stand well clear of rounding in the elastic ones.
        size = 1e3 / np.abs(response[count:]).max()
        stressed = Pose(
            np.append(np.zeros(count), size * response[count:]),
            rest.rotations,
            rest.shifts,
            rest.turn,
        )
        matrix = chains.equations(stressed, chains.prepare(Drive(size * np.eye(6)[axis])), 1.0)[0]
        softening = basis.T @ (elastic - matrix)[:count, :count] @ basis
        roots = eigvalsh((softening + softening.T) / 2, stiffness)[[-1, 0]] * (1, -1)
        # Where the load would first have turned the part through a radian, the root means nothing.
        reach = np.abs(response[chains.body_slots(chains.driven)][:3]).max()
        found = (roots > size * reach) & (roots > 1e-6 * np.abs(roots).max())
        loads[axis, found] = size / roots[found]
    return loads
