"""A network's matrices: dense while they are small, since sparse ones are slow to set up."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from flexcad.solver.frames import Array, invert

LARGEST_DENSE = 200


def assemble(blocks: Sequence[Array], indices: Sequence[Array], size: int) -> Any:
    """Sum square blocks into a matrix, each at its own rows and columns."""
    places = np.concatenate([(size * index[:, None] + index).ravel() for index in indices])
    values = np.concatenate([block.ravel() for block in blocks])
    if size <= LARGEST_DENSE:
        return np.bincount(places, values, size * size).reshape(size, size)
    from scipy.sparse import csc_array

    return csc_array((values, np.divmod(places, size)), shape=(size, size))


def factored(matrix: Any) -> Callable[[Array], Array]:
    """What solves a positive definite matrix, whose rows differ in unit, for loads (size, n)."""
    if isinstance(matrix, np.ndarray):
        return invert(matrix).__matmul__
    from scipy.sparse.linalg import splu

    scale = 1 / np.sqrt(matrix.diagonal())[:, None]
    factor = splu((matrix * scale * scale.T).tocsc())
    return lambda loads: scale * factor.solve(scale * loads)
