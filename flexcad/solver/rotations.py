"""Finite rotations, on arrays."""

import math

import numpy as np

from flexcad.solver.frames import Array, skew

_EYE = np.eye(3)


def exponential(vectors: Array) -> Array:
    """Rotation vectors (..., 3) as matrices (..., 3, 3)."""
    angle = np.sqrt((vectors * vectors).sum(axis=-1))[..., None, None] + 1e-150
    cross = skew(vectors)
    return (
        _EYE
        + np.sin(angle) / angle * cross
        + 2 * (np.sin(angle / 2) / angle) ** 2 * (cross @ cross)
    )


def logarithm(matrix: Array, near: Array | None = None) -> Array:
    """The rotation vector of one matrix. Given `near`, it is the one closest to that."""
    sine = (
        np.array(
            [matrix[2, 1] - matrix[1, 2], matrix[0, 2] - matrix[2, 0], matrix[1, 0] - matrix[0, 1]]
        )
        / 2
    )
    cosine, size = (matrix[0, 0] + matrix[1, 1] + matrix[2, 2] - 1) / 2, math.sqrt(sine @ sine)
    if cosine > -0.9:
        axis = sine / size if size > 1e-14 else np.zeros(3)
    else:
        # Near half a turn the skew part vanishes, and the symmetric part holds the axis.
        outer = (matrix + matrix.T) / 2 - cosine * _EYE
        axis = outer[np.diag(outer).argmax()]
        axis = axis / math.copysign(math.sqrt(axis @ axis), axis @ sine)
    angle = math.atan2(size, cosine)
    if near is not None and near @ near > 1:
        if abs(angle) < 1e-7:
            axis, angle = near / math.sqrt(near @ near), float(sine @ near) / math.sqrt(near @ near)
        angle += math.tau * round(float(near @ axis - angle) / math.tau)
    return angle * axis


def vector_rate(vector: Array) -> Array:
    """The change of a rotation vector per small further turn about the fixed axes."""
    angle, cross = math.sqrt(vector @ vector), skew(vector)
    tangent = math.tan(angle / 2)
    # At a whole turn the rate across the axis has no bound; that along it stays 1.
    second = (
        1 / 12
        if angle < 1e-4
        else (1 - angle / 2 / math.copysign(max(abs(tangent), 1e-6), tangent)) / angle**2
    )
    return _EYE - cross / 2 + second * cross @ cross
