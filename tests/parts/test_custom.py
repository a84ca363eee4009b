import runpy

import cadquery as cq
import pytest

import flexcad
from tests.samples import ROOT


def script(name):
    return runpy.run_path(str(ROOT / "examples" / name), {"show_object": lambda *_, **__: None})


def test_a_sarrus_linkage_has_one_freedom_and_its_sidecar_rebuilds_it(tmp_path):
    design = script("sarrus_linkage.py")["design"]
    sidecar = flexcad.build(design, tmp_path)
    assert (sidecar.freedoms.motions, sidecar.freedoms.overconstraints) == (("moves along Z",), 1)
    assert sidecar.bands is None
    assert sidecar.volume_mm3 == pytest.approx(design.solid().Volume(), rel=1e-5)
    assert flexcad.predict(flexcad.load(tmp_path / "custom.json")).checksum == sidecar.checksum


def test_a_preload_cancels_a_pivots_stiffness():
    found = script("balanced_pivot.py")
    plain, balanced = flexcad.predict(found["design"].replace(loads=found["cases"])).load_cases
    assert -found["preload"] * 30 == pytest.approx(
        0.98 * plain.wrench[1] / plain.motion[1], rel=0.01
    )
    assert 0 < balanced.wrench[1] < 0.03 * plain.wrench[1]


def test_verify_takes_a_users_mechanism():
    result = flexcad.verify(script("balanced_pivot.py")["design"])
    rows = {row.figure: row for row in result.comparisons}
    assert abs(rows["rotation_y per moment_y"].difference_percent) < 2


@pytest.mark.parametrize(
    ("stage_at", "flexure_at", "words"),
    [
        (7, (0, 0, 9), "'base' and 'stage' overlap"),
        (15, (0, 0, 9), "'hinge' misses 'stage'"),
        (13, (0, 0, 9), "'hinge' runs into 'stage'"),
        (14, (0, 4, 9), "misses 'base': 6"),
    ],
)
def test_faults_are_reported(stage_at, flexure_at, words):
    base, stage = (cq.Workplane(origin=(0, 0, z)).box(10, 10, 10) for z in (0, stage_at))
    hinge = flexcad.Flexure(
        "hinge", "base", "stage", flexcad.Profile.notch(0.3, 6, 2), flexcad.Frame.at(flexure_at)
    )
    with pytest.raises(flexcad.DesignError, match=words):
        flexcad.CustomMechanism(
            bodies={"base": base, "stage": stage},
            joints=[hinge],
            fixed=base.faces("<Z"),
            moving=stage.faces(">Z"),
        )
