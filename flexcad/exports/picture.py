"""Shaded pictures of triangle meshes, drawn with matplotlib so that no display is needed."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from flexcad.solver.frames import Array, Frame, unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

STEEL = (0.66, 0.72, 0.80)


def camera(towards_eye: ArrayLike = (1.0, -1.5, 0.9)) -> Frame:
    """A frame whose x and y are the page's, with Z upright."""
    return Frame.at((0, 0, 0), z=towards_eye, x=np.cross(np.eye(3)[2], unit(towards_eye)))


def _split(corners: Array, size: float) -> Array:
    """Halves triangles (n, 3, 3 + extras) until sorting them by depth hides the right ones."""
    done = []
    while len(corners):
        sides = np.linalg.norm((corners - np.roll(corners, -1, axis=1))[..., :3], axis=-1)
        long = sides.max(axis=1) > size
        done.append(corners[~long])
        order = (sides[long].argmax(axis=1)[:, None] + np.arange(3)) % 3
        a, b, c = np.take_along_axis(corners[long], order[..., None], axis=1).transpose(1, 0, 2)
        middle = (a + b) / 2
        corners = np.concatenate([np.stack([a, middle, c], 1), np.stack([middle, b, c], 1)])
    return np.concatenate(done)


def shade(axes: "Axes", corners: Array, view: Frame, colours: ArrayLike = STEEL) -> None:
    """Draw outward-facing triangles (n, 3, 3), in one RGB colour or one for each corner."""
    from matplotlib.collections import PolyCollection

    seen = np.concatenate([view.locate(corners), np.broadcast_to(colours, corners.shape)], axis=-1)

    def normals(triangles: Array) -> Array:
        return np.cross(*np.diff(triangles[..., :3], axis=1).swapaxes(0, 1))

    size = np.ptp(seen[..., :3].reshape(-1, 3), axis=0).max()
    seen = _split(seen[normals(seen)[:, 2] > 1e-14 * size**2], size / 90)
    seen = seen[np.argsort(seen[:, :, 2].mean(axis=1))]
    light = 0.5 + 0.5 * np.clip(unit(normals(seen)) @ unit((-0.35, 0.55, 0.75)), 0, 1)
    faces = np.clip(seen[:, :, 3:].mean(axis=1) * light[:, None], 0, 1)
    axes.add_collection(
        PolyCollection(list(seen[..., :2]), facecolors=faces, linewidths=0, antialiaseds=False)
    )
    axes.autoscale_view()
    axes.set_aspect("equal")
    axes.set_axis_off()
