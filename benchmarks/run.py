"""Measures every ratio in one run, and writes the table in docs/performance.md."""

import os
import platform
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import flexcad
from benchmarks import peers
from flexcad.fea.runner import make_job
from flexcad.parts.n4r import hinges
from flexcad.solver import chains, members
from tests.samples import ROOT, example
from validation import large, shells
from validation.markdown import table


def once(work):
    """Seconds, with flexcad's own caches of solved shapes emptied first."""
    for cache in (members._condensed, members._beam_spring, chains._rod):
        cache.cache_clear()
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def best(work, repeats=5):
    return min(once(work) for _ in range(repeats))


def in_turn(*works, rounds, repeats=1):
    """The best time of each. Taking turns keeps a slow spell of the machine from falling on one."""
    return np.min([[best(work, repeats) for work in works] for _ in range(rounds)], axis=0)


def process(*arguments, repeats=3):
    """Seconds and peak MB of a whole process. A go-between keeps this one's memory out of it."""
    timer = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "subprocess.run(sys.argv[1:], check=True, capture_output=True);"
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)"
    )
    command = [sys.executable, "-c", timer, sys.executable, *map(str, arguments)]
    return min(tuple(map(float, subprocess.check_output(command).split())) for _ in range(repeats))


def row(work, peer, ours, theirs, target, faster=True):
    ratio = theirs / ours if faster else ours / theirs
    met = ratio >= target if faster else ratio <= target
    figures = (
        f"{ratio:.3g}× {'faster' if faster else 'the time'}".replace("e+0", "e"),
        f"{'≥' if faster else '≤'} {target:g}",
    )
    return work, f"{ours:.3g}", f"{peer}: {theirs:.3g}", *figures, "yes" if met else "**no**"


def memory(work, megabytes, limit):
    return (
        work,
        "",
        "",
        f"{megabytes:.0f} MB",
        f"≤ {limit}",
        "yes" if megabytes <= limit else "**no**",
    )


def published():
    random, count = np.random.default_rng(0), 10**5
    ranges = {"thickness": (1, 2.5), "width": (25, 40), "length": (10, 30), "fillet": (1, 2.5)}
    values = {key: random.uniform(*ends, count) for key, ends in ranges.items()}
    rows = np.transpose([*values.values()])[:300].tolist()
    for kind, peer in (("leaf-spring", peers.quad_leaf), ("two-axis-joint", peers.quad_joint)):
        design = example(kind, analysis={"model": "published"}, loads=[])
        assert np.isclose(
            flexcad.predict_many(design, values)["c44"][0], peer(*rows[0])[3, 3], rtol=1e-7, atol=0
        )
        ours = best(lambda design=design: flexcad.predict_many(design, values), 3) / count
        theirs = best(lambda peer=peer: [peer(*sizes) for sizes in rows], 3) / len(rows)
        yield row(f"published {kind}, each of 10⁵", "`quad` loop", ours, theirs, 100)


def refined():
    import ngsolve

    from flexcad.fea.elasticity import solve_level
    from flexcad.fea.mesher import make_mesh

    leaf, joint = example("leaf-spring"), example("two-axis-joint")

    def coarser_level():
        elements, stretch = make_mesh(job)
        mesh = ngsolve.Mesh(elements)
        mesh.Curve(2)
        with ngsolve.TaskManager():
            solve_level(job, mesh, stretch, 3, lambda: None)

    with tempfile.TemporaryDirectory() as folder:
        job = make_job(leaf, Path(folder))
        yield row(
            "refined leaf, warm",
            "NGSolve, order 3",
            best(lambda: flexcad.predict(leaf)),
            best(coarser_level, 2),
            20,
        )
    yield row(
        "refined joint, warm",
        "`verify`",
        best(lambda: flexcad.predict(joint)),
        best(lambda: flexcad.verify(joint), 1),
        200,
    )


def commands():
    joint, (loading, _) = (
        ROOT / "examples" / "two-axis-joint.toml",
        process("-c", "import cadquery"),
    )
    seconds, peak = process("-m", "flexcad", "predict", joint)
    yield row("`flexcad predict`, joint", "`import cadquery`", seconds, loading, 0.5, faster=False)
    yield memory("its memory", peak, 300)
    with tempfile.TemporaryDirectory() as folder:
        seconds, _ = process("-m", "flexcad", "build", joint, "-o", folder, repeats=2)
        yield row(
            "`flexcad build`, joint", "`import cadquery`", seconds, loading, 2.5, faster=False
        )
        runs = []
        for samples in (10**5, 10**6):
            study = f'\n[analysis]\nmodel = "published"\n[sweep]\nsamples = {samples}\n'
            study += "vary = { thickness = [1, 2], length = [10, 30] }"
            Path(folder, "s.toml").write_text(flexcad.template("two-axis-joint") + study)
            runs.append(
                process("-m", "flexcad", "sweep", Path(folder, "s.toml"), "-o", folder, repeats=1)
            )
    yield row("`flexcad sweep`, 10⁶ joints", "10⁵", runs[1][0], runs[0][0], 12, faster=False)
    yield memory("its largest process", runs[1][1], 1000)


def branches():
    def solve(count):
        graph = hinges(count, flexcad.Profile.notch(0.5, 5, 3.75), 100, 66, 66.6, np.pi / 3)
        network = flexcad.Network(graph, shells.STEEL)
        return network.compliance("stage", (0, 0, 100)), network.solve(
            ("stage", (0, 0, 100), np.ones(6))
        ).peak

    yield row(
        "refined 30-4R, solver alone",
        "3-4R",
        best(lambda: solve(30)),
        best(lambda: solve(3)),
        10,
        faster=False,
    )


def large_deflection():
    ours, theirs = (
        best(lambda: shells.rod(shells.ZHANG)),
        best(lambda: shells.shell(shells.ZHANG), 1),
    )
    yield row("Zhang's leaf, chain alone", "CalculiX shell", ours, theirs, 300)


def elastica():
    def error(solve):
        return np.abs(np.divide(solve(), large.ELASTICA[10]) - 1).max()

    ours = large.elastica_solve(10, steps=1)
    reached = error(ours)
    # The peer gets the fewest elements that are as accurate, and its fastest number of load steps.
    count = next(n for n in range(4, 100) if error(peers.exudyn_elastica(10, n, 4)) <= reached)
    solves = {steps: peers.exudyn_elastica(10, count, steps) for steps in (1, 2, 3, 4)}
    steps = min(solves, key=lambda steps: best(solves[steps]))
    times = in_turn(
        ours,
        solves[steps],
        lambda: large.elastica_solve(10, steps=1)(),
        lambda: peers.exudyn_elastica(10, count, steps)(),
        rounds=50,
        repeats=4,
    )
    peer = f"Exudyn, {count} elements"
    yield row(f"elastica to {100 * reached:.3f} %, solver alone", peer, *times[:2], 3)
    yield row("the same with each side's set-up", peer, *times[2:], 3)


if __name__ == "__main__":
    groups = [globals()[name] for name in sys.argv[1:]] or (
        published,
        refined,
        commands,
        branches,
        large_deflection,
        elastica,
    )
    text = table(
        ("work", "ours, s", "peer, s", "result", "target", "met"),
        [line for group in groups for line in group()],
    )
    print(text)
    if len(sys.argv) == 1:
        info = Path("/proc/cpuinfo")
        name = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
        machine = f"{name[1] if name else platform.processor()}, {os.cpu_count()} cores, "
        machine += f"{platform.system()}, Python {platform.python_version()}."
        page = ROOT / "docs" / "performance.md"
        page.write_text(
            re.sub(
                r"(?s)(?<=<!-- measured -->\n).*(?=<!-- end -->)",
                lambda _: f"{machine}\n\n{text}\n",
                page.read_text(),
            )
        )
