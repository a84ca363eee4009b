"""The equations of a network at large deflection: its flexures as rods, its bodies rigid.

The unknowns are each rod's strains, each body's pose, the wrench at each rod's tip, and the
reactions on the driven axes. Twists and wrenches are taken about the point that is driven.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from flexcad.errors import DesignError, suggestion
from flexcad.solver.frames import Array, invert, skew
from flexcad.solver.members import Flexure
from flexcad.solver.rod import LONG, SHORT, Resolution, Rod, Shape
from flexcad.solver.rotations import exponential, logarithm, vector_rate
from flexcad.solver.spring import Elastic

_rod = lru_cache(maxsize=32)(Rod)


@dataclass(frozen=True)
class PointLoad:
    """A force of fixed direction, on the body or flexure named `on`, at a point of it at rest."""

    on: str
    point: ArrayLike
    force: ArrayLike


@dataclass(frozen=True, eq=False)
class Drive:
    """What is imposed. All of it grows together from nothing."""

    values: Array = field(default_factory=lambda: np.zeros(6))
    """On the driven body, for each axis: a motion where `is_motion`, or else a load."""
    is_motion: Array = field(default_factory=lambda: np.zeros(6, bool))
    loads: Sequence[PointLoad] = ()
    gravity: ArrayLike = (0.0, 0.0, 0.0)
    """mm/s², on the flexures' own mass."""


@dataclass(frozen=True, eq=False)
class Pose:
    """A value of the unknowns."""

    numbers: Array
    """All of them in order, with zeros where the bodies stand."""
    rotations: Array
    shifts: Array
    turn: Array
    """The driven body's rotation vector, which may pass half a turn."""


def _force_terms(points: Array, forces: Array) -> tuple[Array, Array]:
    """The wrenches (n, 6) of fixed forces, and their change (n, 6, 6) as their points move."""
    arm, push = skew(points), skew(forces)
    change = np.zeros((len(points), 6, 6))
    change[:, :3, :3], change[:, :3, 3:] = push @ arm, -push
    return np.concatenate([(arm @ forces[..., None])[..., 0], forces], axis=1), change


def _beyond(values: Array) -> Array:
    """For each arc, the sum over the joints past it."""
    return np.cumsum(values[:0:-1], axis=0)[::-1]


class Chains:
    """`body` is driven at `point`. A flexure whose tip is named in `free_tips` ends in nothing."""

    def __init__(
        self,
        flexures: Sequence[Flexure],
        material: Elastic,
        body: str,
        point: ArrayLike,
        ground: str = "base",
        free_tips: Sequence[str] = (),
        resolution: Resolution | None = None,
    ) -> None:
        self.flexures, self.material, self.point = (
            tuple(flexures),
            material,
            np.asarray(point, float),
        )
        self.bodies = list(dict.fromkeys([ground, *(b for f in flexures for b in (f.base, f.tip))]))
        if body not in self.bodies[1:]:
            raise DesignError(
                f"body = {body!r} cannot be driven. {suggestion(body, self.bodies[1:])}"
            )
        self.driven = self.bodies.index(body)
        self.ends = [(self.bodies.index(f.base), self.bodies.index(f.tip)) for f in flexures]
        self.rods = [
            _rod(
                f.profile,
                material,
                resolution or (LONG if f.profile.length else SHORT),
                f.name in free_tips,
            )
            for f in flexures
        ]
        self._starts = [(f.start.rotation, f.start.origin - self.point) for f in flexures]
        rest = [
            rod.shape(np.zeros(rod.size), *start)
            for rod, start in zip(self.rods, self._starts, strict=True)
        ]
        self._rest = rest
        edges = np.cumsum([0, *(rod.size for rod in self.rods)]).tolist()
        self.strains = [slice(a, b) for a, b in pairwise(edges)]
        self.strain_count = n = edges[-1]
        # The held body keeps its six places, so that it needs no special case.
        self.motion_count = n + 6 * len(self.bodies)
        self.size = self.motion_count + 6 * len(self.rods) + 6
        self.stiffness = np.eye(n)

    def body_slots(self, number: int) -> slice:
        return slice(self.strain_count + 6 * number, self.strain_count + 6 * number + 6)

    def at_rest(self) -> Pose:
        count = len(self.bodies)
        return Pose(
            np.zeros(self.size),
            np.tile(np.eye(3), (count, 1, 1)),
            np.zeros((count, 3)),
            np.zeros(3),
        )

    def match_flexures(self, compliances: Mapping[str, Array]) -> None:
        """Makes each named rod exactly as compliant, at small loads, as a better model of it."""
        for flexure, rod, own in zip(self.flexures, self.rods, self.strains, strict=True):
            if flexure.name in compliances:
                motion = rod.tip_motion()
                change = invert(compliances[flexure.name]) - invert(motion @ motion.T)
                self.stiffness[own, own] += motion.T @ change @ motion

    def match_whole(self, compliance: Array) -> None:
        """The same for the driven body. This is how the give of the bodies gets in."""
        strains = self.unit_responses()[: self.strain_count]
        # By virtual work, these weights turn any compatible strains into the body's motion.
        motion = (self.stiffness @ strains).T
        self.stiffness += motion.T @ (invert(compliance) - invert(motion @ strains)) @ motion

    def unit_responses(self) -> Array:
        """(size, 6): the unknowns under small unit loads on the driven body."""
        matrix = self.equations(self.at_rest(), self.prepare(Drive()), 0.0)[0]
        loads = np.zeros((self.size, 6))
        loads[self.body_slots(self.driven)] = np.eye(6)
        return solve_scaled(matrix, loads)

    def prepare(self, drive: Drive) -> "Prepared":
        """Sorts a drive's forces by what they act on."""
        weight = self.material.density * np.asarray(drive.gravity, float)
        on_rods, on_bodies = [], []
        for rod, shape in zip(self.rods, self._rest, strict=True):
            share = rod.areas * rod.lengths / 2
            forces = (np.append(share, 0) + np.append(0, share))[:, None] * weight
            on_rods.append(
                [(np.arange(len(forces)), 0 * shape.points, forces)] if weight.any() else []
            )
        names = [flexure.name for flexure in self.flexures]
        for load in drive.loads:
            point, force = np.asarray(load.point, float) - self.point, np.asarray(load.force, float)
            if load.on in self.bodies:
                on_bodies.append((self.bodies.index(load.on), point, force))
            elif load.on in names:
                rod, shape = self.rods[names.index(load.on)], self._rest[names.index(load.on)]
                # It is shared between the two joints on either side, by the lever rule.
                local = ((point - shape.points)[:, None] @ shape.rotations)[:, 0]
                near = int(np.linalg.norm(local, axis=1).argmin())
                arc = int(np.clip(near - (local[near, 2] < 0), 0, len(rod.lengths) - 1))
                part = float(np.clip(local[arc, 2] / rod.lengths[arc], 0, 1))
                offsets = np.tile(local[arc] - (0, 0, part * rod.lengths[arc]), (2, 1))
                on_rods[names.index(load.on)].append(
                    (np.array([arc, arc + 1]), offsets, np.outer([1 - part, part], force))
                )
            else:
                raise DesignError(
                    f"on = {load.on!r} is unknown. {suggestion(load.on, names + self.bodies)}"
                )
        return Prepared(drive, on_rods, on_bodies)

    def shapes(self, pose: Pose) -> list[Shape]:
        return [
            rod.shape(
                pose.numbers[own],
                pose.rotations[a] @ rotation,
                pose.rotations[a] @ point + pose.shifts[a],
            )
            for rod, own, (a, _), (rotation, point) in zip(
                self.rods, self.strains, self.ends, self._starts, strict=True
            )
        ]

    def wrench(self, pose: Pose, drive: Drive, share: float) -> Array:
        """On the driven body, about the point where it has moved to."""
        return np.where(drive.is_motion, pose.numbers[-6:], share * drive.values)

    def motion(self, pose: Pose) -> Array:
        return np.concatenate([pose.turn, pose.shifts[self.driven]])

    def applied(self, pose: Pose, prepared: "Prepared") -> Array:
        """The resultant of the point loads and weights, at their full size."""
        placed = [
            ((pose.rotations[b] @ p + pose.shifts[b])[None], f[None])
            for b, p, f in prepared.on_bodies
        ]
        for shape, loads in zip(self.shapes(pose), prepared.on_rods, strict=True):
            placed += [(shape.place(at, offsets), forces) for at, offsets, forces in loads]
        return sum((_force_terms(*pair)[0].sum(axis=0) for pair in placed), np.zeros(6))

    def equations(
        self, pose: Pose, prepared: "Prepared", share: float
    ) -> tuple[Array, Array, Array]:
        """The Jacobian, the residual, and the residual's rate with `share`."""
        n = self.strain_count
        matrix, residual, rate = (
            np.zeros((self.size, self.size)),
            np.zeros(self.size),
            np.zeros(self.size),
        )
        matrix[:n, :n], residual[:n] = self.stiffness, self.stiffness @ pose.numbers[:n]
        for number, shape in enumerate(self.shapes(pose)):
            self._add_rod(
                number, shape, pose, prepared.on_rods[number], share, matrix, residual, rate
            )
        for body, point, force in prepared.on_bodies:
            own = self.body_slots(body)
            wrench, change = _force_terms(
                (pose.rotations[body] @ point + pose.shifts[body])[None], force[None]
            )
            residual[own] -= share * wrench[0]
            rate[own] -= wrench[0]
            matrix[own, own] -= share * change[0]

        drive, own, last = (
            prepared.drive,
            self.body_slots(self.driven),
            slice(self.size - 6, self.size),
        )
        wrench, arm = self.wrench(pose, drive, share), skew(pose.shifts[self.driven])
        carry = np.eye(6)
        carry[:3, 3:] = arm
        residual[own] -= carry @ wrench
        rate[own] -= carry @ (drive.values * ~drive.is_motion)
        push = skew(wrench[3:])
        matrix[own, own][:3] -= np.concatenate([push @ arm, -push], axis=1)
        matrix[own, last] = -carry * drive.is_motion
        matrix[last, last] = np.diag(~drive.is_motion)
        if drive.is_motion.any():
            measure = carry.T.copy()
            measure[:3, :3] = vector_rate(pose.turn)
            matrix[last, own] = measure * drive.is_motion[:, None]
            residual[last] = (self.motion(pose) - share * drive.values) * drive.is_motion
            rate[last] = -drive.values * drive.is_motion
        ground = self.body_slots(0)
        matrix[ground], matrix[:, ground], residual[ground], rate[ground] = 0, 0, 0, 0
        matrix[ground, ground] = np.eye(6)
        return matrix, residual, rate

    def _add_rod(
        self,
        number: int,
        shape: Shape,
        pose: Pose,
        loads: list[tuple[Array, Array, Array]],
        share: float,
        matrix: Array,
        residual: Array,
        rate: Array,
    ) -> None:
        rod, own, (a, b) = self.rods[number], self.strains[number], self.ends[number]
        base, tip = self.body_slots(a), self.body_slots(b)
        link = slice(self.motion_count + 6 * number, self.motion_count + 6 * number + 6)
        screws, held, arcs = shape.screws, pose.numbers[link], len(shape.screws)
        flat = screws.reshape(6 * arcs, -1)
        # How each joint moves with the base's twist and with the strains.
        joints = np.zeros((arcs + 1, 6, 6 + rod.size))
        joints[:, :, :6] = np.eye(6)
        np.cumsum(screws, axis=0, out=joints[1:, :, 6:])
        carried, change = np.tile(held, (arcs, 1)), 0.0
        if loads:
            wrenches, changes = np.zeros((arcs + 1, 6)), np.zeros((arcs + 1, 6, 6))
            for at, offsets, forces in loads:
                terms = _force_terms(shape.place(at, offsets), forces)
                wrenches[at] += terms[0]
                changes[at] += terms[1]
            moved, beyond, total = share * changes @ joints, _beyond(wrenches), wrenches.sum(axis=0)
            carried, change = carried + share * beyond, _beyond(moved)  # type: ignore[assignment]
            rate[own] -= flat.T @ beyond.ravel()
            residual[base] -= share * total
            rate[base] -= total
            matrix[base, base] -= moved.sum(axis=0)[:, :6]
            matrix[base, own] -= moved.sum(axis=0)[:, 6:]
        swing = np.zeros((arcs, 6, 6))
        crosses = skew(carried.reshape(arcs, 2, 3))
        swing[:, :3, :3], swing[:, :3, 3:], swing[:, 3:, :3] = (
            crosses[:, 0],
            crosses[:, 1],
            crosses[:, 1],
        )
        geometric = flat.T @ (swing @ (joints[1:] + joints[:-1]) / 2 + change).reshape(6 * arcs, -1)
        gradient, hessian = rod.membrane(pose.numbers[own])
        residual[own] += gradient - flat.T @ carried.ravel()
        matrix[own, own] += hessian - geometric[:, 6:]
        matrix[own, base] -= geometric[:, :6]
        matrix[own, link] = -joints[-1, :, 6:].T

        rest = self._rest[number]
        target = pose.rotations[b] @ rest.points[-1] + pose.shifts[b]
        turn = logarithm(shape.rotations[-1] @ (pose.rotations[b] @ rest.rotations[-1]).T)
        residual[link] = np.concatenate([turn, shape.points[-1] - target + skew(target) @ turn])
        matrix[link, own] = joints[-1, :, 6:]
        matrix[link, base], matrix[link, tip] = np.eye(6), -np.eye(6)
        matrix[base, link], matrix[tip, link] = -np.eye(6), np.eye(6)
        residual[base] -= held
        residual[tip] += held

    def advanced(self, pose: Pose, step: Array) -> Pose:
        twists = step[self.strain_count : self.motion_count].reshape(-1, 6)
        numbers = pose.numbers + step
        numbers[self.strain_count : self.motion_count] = 0
        rotations = exponential(twists[:, :3]) @ pose.rotations
        shifts = (
            pose.shifts + twists[:, 3:] + (skew(twists[:, :3]) @ pose.shifts[..., None])[..., 0]
        )
        turn = logarithm(rotations[self.driven], pose.turn + twists[self.driven, :3])
        return Pose(numbers, rotations, shifts, turn)

    def freedoms(self, matrix: Array) -> Array:
        """(motions, n): a basis of the motions that keep every rod's tip on its body."""
        spare = self.strain_count - 6 * len(self.rods)
        bodies = 6 * len(self.bodies) - 6
        basis, column = np.zeros((self.motion_count, bodies + spare)), bodies
        basis[self.strain_count + 6 :, :bodies] = np.eye(bodies)
        for number, own in enumerate(self.strains):
            rows = matrix[self.motion_count + 6 * number :][:6]
            q, r = np.linalg.qr(rows[:, own].T, mode="complete")
            basis[own, :bodies] = -q[:, :6] @ np.linalg.solve(
                r[:6].T, rows[:, self.strain_count + 6 : self.motion_count]
            )
            basis[own, column : column + len(q) - 6] = q[:, 6:]
            column += len(q) - 6
        return basis


@dataclass(frozen=True, eq=False)
class Prepared:
    drive: Drive
    on_rods: list[list[tuple[Array, Array, Array]]]
    """For each rod, lists of joints, offsets from them in their own frames, and forces."""
    on_bodies: list[tuple[int, Array, Array]]


def solve_scaled(matrix: Array, loads: Array) -> Array:
    """For a matrix whose rows and columns are in all manner of units."""
    rows = 1 / np.abs(matrix).max(axis=1, keepdims=True)
    return np.linalg.solve(matrix * rows, loads * rows)
