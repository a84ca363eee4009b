"""Wide leaves under an off-centre force, as geometrically nonlinear shells in CalculiX.

Needs `ccx` (Debian's calculix-ccx). Results are kept in `references/shells.json`.
"""

import json
import subprocess
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from flexcad.solver.chains import Chains, Drive, PointLoad
from flexcad.solver.frames import Frame
from flexcad.solver.members import Flexure
from flexcad.solver.path import follow
from flexcad.solver.profile import Profile
from flexcad.solver.spring import Elastic

STORE = Path(__file__).parent / "references" / "shells.json"
STEEL = Elastic(206e3, 0.29, 7.85e-9)
ALONG, ACROSS = 36, 20


@dataclass(frozen=True)
class Leaf:
    """Loaded at 8/9 of its length and measured at 13/18 of it, as Zhang's is."""

    length: float
    width: float
    thickness: float
    force: float
    offset: float
    """Of the force from the centre line, as a share of the width."""
    weight: bool = False


ZHANG = Leaf(180, 100, 0.23, 1, 0.45)
OTHERS = [
    Leaf(180, 36, 0.3, 1.2, 0.45),
    Leaf(90, 27, 0.15, 0.6, 0.4),
    Leaf(240, 96, 0.8, 20, 0.3),
    Leaf(120, 60, 0.2, 1.8, 0.45),
    Leaf(200, 120, 0.6, 12, 0.35),
]


def rod(leaf, at=13 / 18, steps=1):
    """Shortening and deflection in mm and twist in degrees, by flexcad."""
    tip = (0, 0, leaf.length)
    flexure = Flexure(
        "leaf", "base", "tip", Profile(leaf.thickness, leaf.width, leaf.length), Frame.at(tip)
    )
    chains = Chains([flexure], STEEL, "tip", tip, free_tips=["leaf"])
    load = PointLoad("leaf", (0, leaf.offset * leaf.width, leaf.length * 8 / 9), (leaf.force, 0, 0))
    end = follow(chains, Drive(loads=[load], gravity=(9806.65 * leaf.weight, 0, 0)), steps)[-1]
    points, axes = end.centre_lines()["leaf"]
    x, z, lean = (
        np.interp(at * leaf.length, chains.rods[0].stations, v)
        for v in (points[:, 0], points[:, 2], axes[:, 0, 1])
    )
    return np.array([at * leaf.length - z, x, np.degrees(np.arcsin(lean))])


def shell(leaf):
    """The same by S8R shells. The twist is the slope, along the force, of the line across the leaf."""

    def node(i, j):
        return 1 + i * (2 * ACROSS + 1) + j

    grid = [
        (i, j) for i in range(2 * ALONG + 1) for j in range(2 * ACROSS + 1) if not (i % 2 and j % 2)
    ]
    ring = ((0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1))
    cells = [(i, j) for i in range(0, 2 * ALONG, 2) for j in range(0, 2 * ACROSS, 2)]
    gauges = [node(52, ACROSS + step) for step in (-12, 0, 12)]
    deck = [
        "*NODE",
        *(
            f"{node(i, j)},{leaf.length * i / 2 / ALONG:.6f},{leaf.width * (j / 2 / ACROSS - 0.5):.6f},0"
            for i, j in grid
        ),
        "*ELEMENT,TYPE=S8R,ELSET=E",
        *(
            f"{n}," + ",".join(str(node(i + a, j + b)) for a, b in ring)
            for n, (i, j) in enumerate(cells, 1)
        ),
        f"*NSET,NSET=GAUGES\n{','.join(map(str, gauges))}",
        f"*MATERIAL,NAME=M\n*ELASTIC\n{STEEL.modulus},{STEEL.poisson}\n*DENSITY\n{STEEL.density}",
        f"*SHELL SECTION,ELSET=E,MATERIAL=M\n{leaf.thickness}",
        "*BOUNDARY",
        *(f"{node(0, j)},1,6" for j in range(2 * ACROSS + 1)),
        "*STEP,NLGEOM\n*STATIC\n0.1,1",
        f"*CLOAD\n{node(64, round(2 * ACROSS * (0.5 + leaf.offset)))},3,{float(leaf.force)}",
        *(["*DLOAD\nE,GRAV,9806.65,0,0,1"] * leaf.weight),
        "*NODE PRINT,NSET=GAUGES\nU\n*END STEP",
    ]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "leaf.inp").write_text("\n".join(deck) + "\n")
        subprocess.run(["ccx", "leaf"], cwd=folder, check=True, capture_output=True)
        heading, *rows = [
            line for line in Path(folder, "leaf.dat").read_text().splitlines() if line
        ][-4:]
    assert float(heading.split()[-1]) == 1, "CalculiX did not reach the full load"
    low, middle, high = np.array([row.split()[1:] for row in rows], dtype=float)
    return np.array(
        [-middle[0], middle[2], np.degrees(np.arcsin((high[2] - low[2]) / (0.6 * leaf.width)))]
    )


def stored():
    return [(Leaf(**row["leaf"]), np.array(row["shell"])) for row in json.loads(STORE.read_text())]


if __name__ == "__main__":
    rows = [
        {"leaf": asdict(leaf), "shell": shell(leaf).round(4).tolist()} for leaf in (ZHANG, *OTHERS)
    ]
    STORE.write_text(json.dumps(rows, indent=1) + "\n")
