"""Designs that the tests share: the examples, and seeded random ones."""

from pathlib import Path

import numpy as np

import flexcad

ROOT = Path(__file__).parent.parent
STEEL = {"youngs_modulus": 206000, "poisson_ratio": 0.3, "density": 7850}


def example(kind, **changes):
    design = flexcad.load(ROOT / "examples" / f"{kind}.toml")
    return design.replace(**changes) if changes else design


def scaled(geometry, factor):
    return {
        key: scaled(value, factor)
        if isinstance(value, dict)
        else value
        if isinstance(value, str | bool)
        else value * (1 if "angle" in key or key in ("branches", "crossing") else factor)
        for key, value in geometry.items()
    }


def random_geometry(kind, seed):
    """Dimensions that may or may not make a part."""
    random = np.random.default_rng([seed, *kind.encode()])

    def spread(low, high):
        return float(f"{np.exp(random.uniform(np.log(low), np.log(high))):.3g}")

    def fillet(low, high):
        along = spread(low, high)
        if random.random() < 0.6:
            return along
        angle = 90 if random.random() < 0.7 else spread(45, 80)
        return {"along": along, "across": along * spread(0.5, 1.5), "angle": angle}

    t = spread(0.1, 2.5)
    if kind == "n-4r":
        size = spread(0.3, 3)
        paper = {
            "height": (100, 0.85, 1.4),
            "radius": (66, 0.75, 1.3),
            "elbow_offset": (66.6, 0.7, 1.15),
            "hinge_thickness": (0.5, 0.7, 1.6),
            "hinge_width": (5, 0.7, 1.6),
            "hinge_radius": (3.75, 0.5, 1.3),
        }
        sizes = {
            key: spread(size * v * low, size * v * high) for key, (v, low, high) in paper.items()
        }
        return {"branches": int(random.integers(3, 9)), "elbow_angle": spread(45, 70), **sizes}
    if kind == "curved-flexure":
        return {
            "thickness": t,
            "width": spread(3 * t, 50 * t),
            "length": spread(25 * t, 250 * t),
            "arc_angle": float(np.clip(round(random.uniform(-30, 400)), 0, 360)),
            "arm": str(random.choice(["none", "none", "ball", "burmester-1", "burmester-2"])),
        }
    if kind in ("wire-flexure", "bistable-beam"):
        arch = {"width": spread(5 * t, 20 * t), "height": spread(2 * t, 8 * t)}
        return {
            "thickness": t,
            "length": spread(100 * t, 300 * t),
            **(arch if kind == "bistable-beam" else {}),
        }
    if kind in (
        "cross-strip-pivot",
        "cartwheel-hinge",
        "parallelogram",
        "compound-parallelogram",
        "xy-stage",
    ):
        sizes = {"thickness": t, "width": spread(8 * t, 40 * t), "length": spread(30 * t, 150 * t)}
        return sizes | {
            "cross-strip-pivot": {"crossing": spread(0.12, 0.88), "angle": spread(50, 110)},
            "parallelogram": {"notch_radius": spread(t, 8 * t) * (seed % 2)},
            "compound-parallelogram": {"double": bool(seed % 2)},
        }.get(kind, {})
    if kind == "two-axis-joint":
        return {
            "thickness": t,
            "width": spread(10 * t, 45 * t),
            "length": spread(3 * t, 35 * t),
            "fillet": fillet(0.4 * t, 3 * t),
            "bore": spread(2 * t, 14 * t),
        }
    shape = {"thickness": t, "width": spread(3 * t, 100 * t)}
    if kind == "notch-hinge":
        return {**shape, "radius": fillet(t, 30 * t)}
    shape |= {"length": spread(t, 200 * t), "fillet": fillet(0.25 * t, 30 * t)}
    if random.random() < 0.3:
        shape["tip_fillet"] = fillet(0.25 * t, 30 * t)
    return shape
