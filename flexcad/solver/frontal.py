"""A multifrontal Cholesky solver for stiffness matrices given cell by cell.

scipy has no sparse Cholesky, and on the joint its banded one does thirty times the work. This one
also shares between a body's symmetry classes every front that lies off their mirror planes.
"""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from scipy.linalg.blas import dtrsm
from scipy.linalg.lapack import dpotrf

from flexcad.errors import FlexcadError
from flexcad.solver.frames import Array

TOO_EXTREME = 'These proportions are too extreme for the refined model. Use model = "published".'

Patch = tuple[Array, Array]
"""Neighbouring cells: their functions (cells, n), with −1 for none, and matrices (cells, 3n, 3n).

A cell's unknowns run through its functions once for each of x, y and z.
"""


@dataclass(eq=False)
class _Front:
    inner: Array
    """The functions that are eliminated here."""
    outer: Array
    """Those that are passed on."""
    children: tuple["_Front", ...]
    patch: Patch | None = None
    planes: Array = field(default_factory=lambda: np.zeros(2, bool))
    """Whether anything eliminated here or below lies on each mirror plane."""


def _unknowns(functions: Array) -> Array:
    return (3 * functions[:, None] + np.arange(3)).ravel()


def _bits(functions: Array, size: int) -> int:
    mask = np.zeros(size, bool)
    mask[functions] = True
    return int.from_bytes(np.packbits(mask).tobytes(), "big")


def _tree(patches: Sequence[Patch], alive: Array) -> list[_Front]:
    """Merges neighbours, always the pair that leaves the smallest boundary. Children come first."""
    size = len(alive)
    members = [np.unique(numbers[alive[numbers]]) for numbers, _ in patches]
    users = np.bincount(np.concatenate(members), minlength=size)
    fronts = [
        _Front(own[users[own] == 1], own[users[own] > 1], (), patch)
        for own, patch in zip(members, patches, strict=True)
    ]
    open_ = {number: _bits(front.outer, size) for number, front in enumerate(fronts)}
    queue: list[tuple[int, int, int]] = []

    def offer(number: int, twice: int) -> None:
        for other, bits in open_.items():
            if other < number and (shared := bits & open_[number]):
                left = (bits | open_[number]).bit_count() - (shared & twice).bit_count()
                heapq.heappush(queue, (left - shared.bit_count() // 2, other, number))

    twice = _bits(np.flatnonzero(users == 2), size)
    for number in open_:
        offer(number, twice)
    while queue:
        _, a, b = heapq.heappop(queue)
        if a in open_ and b in open_:
            both, counts = np.unique(np.r_[fronts[a].outer, fronts[b].outer], return_counts=True)
            users[both] -= counts - 1
            done = users[both] == 1
            fronts.append(_Front(both[done], both[~done], (fronts[a], fronts[b])))
            del open_[a], open_[b]
            open_[len(fronts) - 1] = _bits(both[~done], size)
            offer(len(fronts) - 1, _bits(np.flatnonzero(users == 2), size))
    return fronts


class Frontal:
    """Factors one stiffness matrix under several sets of mirror conditions.

    `held` marks the functions that are always held, and `on_plane` (2, functions) those that lie
    on each mirror plane. Both have one spare entry at the end, for the number −1.
    """

    def __init__(self, patches: Sequence[Patch], held: Array, on_plane: Array) -> None:
        self._on_plane = on_plane
        alive = ~held
        alive[-1] = False
        self._fronts = _tree(patches, alive)
        for front in self._fronts:
            below = [child.planes for child in front.children]
            front.planes = np.any([on_plane[:, front.inner].any(axis=1), *below], axis=0)
        self._slots = np.empty((len(held), 3), int)
        self._done: dict[tuple[_Front, int, int], tuple[Array, ...]] = {}
        self._updates: dict[tuple[_Front, int, int], Array] = {}
        self._steps: dict[tuple[int, ...], list[tuple[Array, ...]]] = {}

    def _key(self, front: _Front, parity: Array) -> tuple[_Front, int, int]:
        return front, parity[0] * int(front.planes[0]), parity[1] * int(front.planes[1])

    def _eliminate(self, front: _Front, parity: Array) -> tuple[Array, ...]:
        free = np.ones((len(front.inner), 3), bool)
        for plane in np.flatnonzero(front.planes):
            # An even field cannot leave its plane, and an odd one cannot move within it.
            free[self._on_plane[plane, front.inner]] &= (np.arange(3) == plane) == (
                parity[plane] < 0
            )
        inner, outer = _unknowns(front.inner)[free.ravel()], _unknowns(front.outer)
        n, size = len(inner), len(inner) + len(outer)
        # Whatever is held goes to a spare last row and column.
        self._slots[:] = size
        self._slots.ravel()[np.concatenate([inner, outer])] = np.arange(size)
        matrix: Array
        at: Array
        if front.patch is not None:
            numbers, matrices = front.patch
            at = self._slots[numbers].swapaxes(1, 2).reshape(len(numbers), -1)
            flat = (at[:, :, None] * (size + 1) + at[:, None, :]).ravel()
            matrix = np.bincount(flat, matrices.ravel(), (size + 1) ** 2).reshape(size + 1, -1)
        else:
            matrix = np.zeros((size + 1, size + 1))
        for child in front.children:
            at, key = self._slots[child.outer].ravel(), self._key(child, parity)
            # Only a front that lies off a plane which its parent touches is needed a second time.
            update = (
                self._updates.pop(key)
                if (child.planes == front.planes).all()
                else self._updates[key]
            )
            columns = np.full(size + 1, len(at))
            columns[at] = np.arange(len(at))
            matrix[at] += update[:-1].take(columns, axis=1)
        matrix[size], matrix[:, size] = 0, 0
        if not n:
            return inner, outer, matrix[:0, :0], matrix[:0, :0], matrix
        factor, failed = dpotrf(matrix[:n, :n], lower=1, clean=0)
        if failed:
            raise FlexcadError(TOO_EXTREME)
        coupling = dtrsm(1.0, factor, matrix[n:, :n].T, lower=1)
        update = coupling.T @ coupling
        np.subtract(matrix[n:, n:], update, out=update)
        return inner, outer, factor, coupling[:, :-1], update

    def _factors(self, parity: Array) -> list[tuple[Array, ...]]:
        if (signs := tuple(parity.tolist())) not in self._steps:
            keys = [self._key(front, parity) for front in self._fronts]
            for key in (key for key in keys if key not in self._done):
                *step, self._updates[key] = self._eliminate(key[0], parity)
                self._done[key] = tuple(step)
            self._steps[signs] = [self._done[key] for key in keys if len(self._done[key][0])]
        return self._steps[signs]

    def solve(self, loads: Array, parity: Array) -> Array:
        """Displacements under loads (3 · functions, cases), even (1) or odd (−1) in each plane."""
        steps, loads, halves = self._factors(parity), loads.copy(), []
        for inner, outer, factor, coupling in steps:
            halves.append(dtrsm(1.0, factor, loads.take(inner, axis=0), lower=1))
            loads[outer] = loads.take(outer, axis=0) - coupling.T @ halves[-1]
        out = np.zeros_like(loads)
        for (inner, outer, factor, coupling), half in zip(steps[::-1], halves[::-1], strict=True):
            rest = half - coupling @ out.take(outer, axis=0)
            out[inner] = dtrsm(1.0, factor, rest, lower=1, trans_a=1)
        return out
