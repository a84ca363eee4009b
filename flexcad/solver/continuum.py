"""The refined model: three-dimensional elasticity on a mesh, condensed to a spring.

A body with two mirror planes splits into four independent problems on a quarter of it: stretch,
two bendings and torsion. Results are for a unit modulus and a unit density.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse
from scipy.linalg import eigh

from flexcad.errors import FlexcadError
from flexcad.solver.basis import Basis, Cells, gauss, tabulate
from flexcad.solver.frames import PARITY, Array, invert, mirror_images, skew, symmetry_classes
from flexcad.solver.frontal import TOO_EXTREME, Frontal
from flexcad.solver.mesh import Mesh
from flexcad.solver.spring import Spring, StressField
from flexcad.solver.threads import one_thread

_STRESS_POINTS = ((-1.0, 1.0), (-1.0, -0.5, 0.0, 0.5, 1.0), (-0.9, -0.55, -0.2, 0.2, 0.55, 0.9))


def _lame(poisson: float) -> tuple[float, float]:
    return poisson / ((1 + poisson) * (1 - 2 * poisson)), 0.5 / (1 + poisson)


def _cell_matrices(basis: Basis, cells: Cells, poisson: float) -> tuple[Array, Array]:
    """Stiffness (cells, 3n, 3n) and mass (cells, n, n)."""
    points, weights = gauss(cells.block.degree)
    _, gradients, jacobians = basis.evaluate(cells, points)
    (count, n), (lam, mu) = cells.flat.shape, _lame(poisson)
    root = np.sqrt(np.abs(jacobians) * weights)
    gradients *= root[..., None, None]
    slopes = gradients.reshape(count, -1, 3 * n)
    products = (slopes.swapaxes(1, 2) @ slopes).reshape(count, 3, n, 3, n)
    trace = products[:, 0, :, 0] + products[:, 1, :, 1] + products[:, 2, :, 2]
    stiffness = products * (lam / mu)
    stiffness += products.swapaxes(1, 3)
    for axis in range(3):
        stiffness[:, axis, :, axis] += trace
    stiffness *= mu
    values = tabulate(cells.block.degree, points)[0] * root[..., None]
    return stiffness.reshape(count, 3 * n, 3 * n), values.swapaxes(1, 2) @ values


class _System:
    """A mesh's stiffness and mass, which act on fields (3 · functions, n) cell by cell."""

    def __init__(self, basis: Basis, poisson: float, held: Array) -> None:
        self._cells = [(c.flat, *_cell_matrices(basis, c, poisson)) for c in basis.cells]
        self._basis = basis
        numbers = np.concatenate([cells.flat.ravel() for cells in basis.cells])
        used = np.flatnonzero(numbers >= 0)
        self._sum = sparse.csr_array(
            (np.ones(len(used)), (numbers[used], used)), (basis.size, len(numbers))
        )
        patches = []
        for cells, (_, stiffness, _) in zip(basis.cells, self._cells, strict=True):
            grid = np.arange(len(stiffness)).reshape(cells.numbers.shape[:3])
            for rows in np.array_split(grid, -(-cells.numbers.shape[1] // 2), axis=1):
                for patch in np.array_split(rows, -(-cells.numbers.shape[2] // 3), axis=2):
                    patches.append((cells.flat[patch.ravel()], stiffness[patch.ravel()]))
        self.solve = Frontal(patches, np.append(held, True), basis.on_plane).solve

    def _padded(self, fields: Array) -> Array:
        return np.concatenate([fields, np.zeros((3, fields.shape[1]))]).reshape(
            -1, 3, fields.shape[1]
        )

    def _total(self, parts: list[Array], shape: Any) -> Array:
        return (self._sum @ np.concatenate([p.reshape(-1, 3 * shape[1]) for p in parts])).reshape(
            shape
        )

    @cached_property
    def _rigid(self) -> list[Array]:
        """For each cell, an orthonormal basis of its rigid motions."""
        motions = self._padded(_rigid_motions(self._basis).reshape(-1, 6))
        return [
            np.linalg.qr(motions[numbers].swapaxes(1, 2).reshape(len(numbers), -1, 6))[0]
            for numbers, _, _ in self._cells
        ]

    def stiffen(self, fields: Array, careful: bool = False) -> Array:
        """`careful` takes out each cell's rigid motion, whose round-off would count as force."""
        padded, parts = self._padded(fields), []
        for index, (numbers, stiffness, _) in enumerate(self._cells):
            local = padded[numbers].swapaxes(1, 2)
            moved = local.reshape(len(numbers), -1, fields.shape[1])
            if careful:
                rigid = self._rigid[index]
                forces = stiffness @ (moved - rigid @ (rigid.swapaxes(1, 2) @ moved))
                forces -= rigid @ (rigid.swapaxes(1, 2) @ forces)
            else:
                forces = stiffness @ moved
            parts.append(forces.reshape(local.shape).swapaxes(1, 2))
        return self._total(parts, fields.shape)

    def weigh(self, fields: Array) -> Array:
        padded = self._padded(fields).reshape(-1, 3 * fields.shape[1])
        return self._total(
            [mass @ padded[numbers] for numbers, _, mass in self._cells], fields.shape
        )


def _rigid_motions(basis: Basis) -> Array:
    """(functions, 3, 6): the field of each unit twist about the origin."""
    translation = basis.is_vertex[:-1, None, None] * np.eye(3)
    return np.concatenate([-skew(basis.geometry[:-1]), translation], axis=2)


def _held(basis: Basis, side: str) -> Array:
    mask = np.zeros(basis.size, bool)
    for cells in basis.cells:
        for face in getattr(cells.block, side):
            mask[cells.on(face)] = True
    return mask


def _inner_modes(system: _System, inertia: Array, parity: Array) -> tuple[Array, Array]:
    """The lowest modes with both faces held, at unit modal mass, and their stiffnesses."""
    # Two steps of inverse iteration from the inertia loads span them well.
    first = system.solve(inertia, parity)
    second_loads = system.weigh(first)
    trial = np.hstack([first, system.solve(second_loads, parity)])
    stiffness = trial.T @ np.hstack([inertia, second_loads])
    scale = 1 / np.sqrt(np.diag(stiffness))
    energies, mixes = eigh(stiffness * np.outer(scale, scale))
    useful = energies > 1e-6 * energies[-1]
    trial = trial @ (scale[:, None] * mixes[:, useful] / np.sqrt(energies[useful]))
    masses, mixes = eigh(trial.T @ system.weigh(trial))
    return trial @ (mixes / np.sqrt(masses)), 1 / masses


def _stresses(basis: Basis, cells: Cells, fields: Array, poisson: float) -> tuple[Array, Array]:
    """Points (n, 3) in a flexure's zone, and the stress (6, n, fields) there."""
    zone = basis.mesh.zones[cells.block.zone]
    points, gradients, _ = basis.evaluate(cells, _STRESS_POINTS)
    count, n = cells.flat.shape
    slopes = gradients.reshape(count, -1, n) @ fields[cells.flat].reshape(count, n, -1)
    wanted = zone.profile.stress_zone(
        zone.profile.straighten(zone.frame.locate(points.reshape(-1, 3)))
    )
    g = slopes.reshape(-1, 3, 3, fields.shape[-1])[wanted].transpose(1, 2, 0, 3)
    lam, mu = _lame(poisson)
    normal = lam * (g[0, 0] + g[1, 1] + g[2, 2]) + 2 * mu * g[[0, 1, 2], [0, 1, 2]]
    shear = mu * (g[[1, 0, 0], [2, 2, 1]] + g[[2, 2, 1], [1, 0, 0]])
    return points.reshape(-1, 3)[wanted], np.concatenate([normal, shear])


def _stress_fields(basis: Basis, fields: Array, poisson: float) -> Iterator[StressField]:
    padded = np.concatenate([fields, np.zeros((1, 3, 6))])
    for name, zone in basis.mesh.zones.items():
        found = [_stresses(basis, c, padded, poisson) for c in basis.cells if c.block.zone == name]
        points = np.concatenate([points for points, _ in found])
        stress = np.concatenate([stress for _, stress in found], axis=1)
        for signs, flips in mirror_images(basis.mesh.mirrors):
            yield StressField(points * (*signs, 1), stress, zone.images.get(signs, name), flips)


def _relax(system: _System, imposed: Array, classes: Sequence[Any]) -> tuple[Array, Array]:
    """The fields in equilibrium under each twist of the moving face, and their energies."""
    fields = imposed.copy()

    def settle(forces: Array, careful: bool) -> tuple[Array, Array]:
        for twists in classes:
            fields[:, twists] -= system.solve(forces[:, twists], PARITY[twists[0]])
        forces = system.stiffen(fields, careful)
        return forces, np.sum(fields * forces, axis=0)

    forces, energies = settle(system.stiffen(imposed), False)
    # In equilibrium, the forces do no work on the free part of a field. Round-off spoils that
    # as slenderness to the fourth power, and iterative refinement mends it.
    doubt = np.abs(np.sum((fields - imposed) * forces, axis=0) / energies).max()
    if not doubt < 1e-7:
        forces = system.stiffen(fields, True)
        for _ in range(12):
            before, (forces, energies) = energies, settle(forces, True)
            if (doubt := np.abs(before / energies - 1).max()) < 1e-6:
                break
    if not doubt < 1e-3:
        raise FlexcadError(TOO_EXTREME)
    return fields, fields.T @ forces


@one_thread
def condense(mesh: Mesh, poisson: float) -> Spring:
    """The spring between the mesh's fixed and moving faces, in the mesh's own frame."""
    basis = Basis(mesh)
    moving, rigid = _held(basis, "moving"), _rigid_motions(basis).reshape(-1, 6)
    system = _System(basis, poisson, _held(basis, "fixed") | moving)
    classes = symmetry_classes(mesh.mirrors)
    copies = 2 ** len(mesh.mirrors)

    static, energy = _relax(system, rigid * np.repeat(moving, 3)[:, None], classes)
    energy *= copies
    fields = np.hstack([rigid, static])
    inertia = system.weigh(fields)

    stiffness, masses = np.zeros((6, 6)), []
    squares: list[float] = []
    for twists in classes:
        stiffness[np.ix_(twists, twists)] = energy[np.ix_(twists, twists)]
        own = [*twists, *(6 + twist for twist in twists)]
        modes, eigenvalues = _inner_modes(system, inertia[:, own], PARITY[twists[0]])
        coupling = modes.T @ inertia[:, own]
        block = np.block(
            [[fields[:, own].T @ inertia[:, own], coupling.T], [coupling, np.eye(len(coupling))]]
        )
        masses.append(([*own, *(12 + len(squares) + np.arange(len(coupling)))], copies * block))
        squares += list(copies * eigenvalues)
    mass = np.zeros((12 + len(squares),) * 2)
    for slots, block in masses:
        mass[np.ix_(slots, slots)] = block
    compliance = invert(stiffness)
    stress = tuple(_stress_fields(basis, (static @ compliance).reshape(-1, 3, 6), poisson))
    return Spring(compliance, stress, mass, np.array(squares))
