"""Slender parts against closed forms, with ν = 0 so that a leaf is a beam."""

import math

import cadquery as cq
import numpy as np
import pytest

import flexcad
from flexcad.exports.performance import rows
from tests.samples import example
from validation import snap_through

E, T, W, L = 2e5, 0.2, 4.0, 60.0
EI = E * W * T**3 / 12
SLENDER = {"thickness": T, "width": W, "length": L, "fillet": T / 2}


def predict(part, **changes):
    material = {"youngs_modulus": E, "poisson_ratio": 0, "density": 7800}
    return flexcad.predict(flexcad.Design(part(**SLENDER | changes), material=material))


@pytest.mark.parametrize("crossing", [0.5, 0.25])
def test_cross_strip_stiffness(crossing):
    expected = 8 * (1 - 3 * crossing + 3 * crossing**2) * EI / L
    assert 1 / predict(flexcad.CrossStripPivot, crossing=crossing).matrix[1, 1] == pytest.approx(
        expected, rel=0.02
    )


def test_cross_strip_centre_shift_and_where_it_vanishes():
    usual, best = (
        predict(flexcad.CrossStripPivot, crossing=c, stroke=5).figures["centre_shift_mm"]
        for c in (0.5, 0.5 - 5**0.5 / 6)
    )
    assert usual == pytest.approx(2**0.5 / 12 * L * math.radians(5) ** 2, rel=0.02)
    assert best < usual / 30


def test_cartwheel_stiffness():
    """Each spoke turns by half about the centre, which lies `offset` beyond its end."""
    offset = 1.75 * T / L
    expected = 4 * (1 + 3 * offset + 3 * offset**2) * EI / L
    assert 1 / predict(flexcad.CartwheelHinge).matrix[1, 1] == pytest.approx(expected, rel=0.02)


def test_parallelogram_stiffness_drop_and_support():
    prediction = predict(flexcad.Parallelogram, stroke=1.5)
    assert 1 / prediction.matrix[3, 3] == pytest.approx(24 * EI / L**3, rel=0.02)
    assert prediction.figures["parasitic_drop_mm"] == pytest.approx(0.6 * 1.5**2 / L, rel=0.02)
    support = 2 / (L / (E * W * T) + 1.5**2 * L / (700 * EI))
    assert prediction.figures["support_z_at_stroke_n_per_mm"] == pytest.approx(support, rel=0.02)


@pytest.mark.parametrize(("double", "leaves"), [(False, 1), (True, 2)])
def test_compound_stiffness_and_its_cancelled_drop(double, leaves):
    prediction = predict(flexcad.CompoundParallelogram, double=double, stroke=2)
    assert 1 / prediction.matrix[3, 3] == pytest.approx(leaves * 12 * EI / L**3, rel=0.02)
    assert prediction.figures["parasitic_drop_mm"] < 0.01 * 0.6 * 2**2 / L
    assert prediction.figures["intermediate_stage_mode_hz"] > prediction.modes[0].frequency_hz
    assert "intermediate stage" in prediction.freedoms.underconstrained


def test_xy_stage_is_a_compound_guide_each_way():
    prediction = predict(flexcad.XYStage)
    assert 1 / np.diag(prediction.matrix)[[3, 5]] == pytest.approx([12 * EI / L**3] * 2, rel=0.02)
    assert prediction.freedoms.motions == ("moves along X", "moves along Z")


def test_wire_buckling():
    figures = predict(flexcad.WireFlexure, width=T).figures
    assert figures["buckling_load_end_guided_n"] == pytest.approx(
        math.pi**2 * E * T**4 / 12 / L**2, rel=0.02
    )


@pytest.mark.parametrize(("ratio", "bistable"), [(2.2, 0), (2.5, 1)])
def test_an_arch_is_bistable_from_2_31_thicknesses(ratio, bistable):
    assert predict(flexcad.BistableBeam, height=ratio * T).figures["bistable"] == bistable


def test_the_snap_follows_the_shells():
    _, shells, ours = snap_through.curves()
    assert np.abs(ours - shells).max() < 0.05 * shells.max()


def test_a_living_hinge_says_where_elasticity_ends():
    design = example("living-hinge")
    prediction = flexcad.predict(design.replace(geometry=design.geometry.replace(fillet=0)))
    assert prediction.figures["fold_strain_percent"] == pytest.approx(100 * 0.2 * math.pi / 2)
    assert any("elasticity ends at about 2.3 %" in warning for warning in prediction.warnings)


@pytest.mark.parametrize(
    ("kind", "motions", "repeated"),
    [
        ("parallelogram", ("moves along X",), 1),
        ("notch-hinge", ("turns about Y through (0, 0, 2.5)",), 0),
        (
            "two-axis-joint",
            ("turns about X through (0, 0, 37)", "turns about Y through (0, 0, 37)"),
            10,
        ),
    ],
)
def test_freedoms(kind, motions, repeated):
    freedoms = flexcad.predict(example(kind, loads=[])).freedoms
    assert (freedoms.motions, freedoms.overconstraints, freedoms.underconstrained) == (
        motions,
        repeated,
        (),
    )


@pytest.mark.parametrize("kind", ["compound-parallelogram", "xy-stage"])
def test_a_guide_travels_no_further_than_the_gap_in_its_solid(kind):
    design = example(kind, loads=[{"name": "far", "translation_x": 4}])
    probe = cq.Edge.makeLine((0, 0, -1), (500, 0, -1))
    stage, foot = sorted(
        (edge.BoundingBox() for edge in design.geometry.solid().intersect(probe).Edges()),
        key=lambda box: box.xmin,
    )
    prediction = flexcad.predict(design)
    assert prediction.axes["translation_x"].contact_at == pytest.approx(foot.xmin - stage.xmax)
    assert any("runs the part into itself" in warning for warning in prediction.warnings)
    reach = next(row for row in rows(prediction) if row.figure.startswith("Range of motion"))
    assert float(reach.value) == pytest.approx(foot.xmin - stage.xmax, rel=1e-3)


@pytest.mark.parametrize("slenderness", [400, 1000])
def test_round_off_does_not_spoil_a_very_slender_wire(slenderness):
    wire = flexcad.WireFlexure(thickness=0.7, length=0.7 * slenderness)
    design = flexcad.Design(wire, material={"youngs_modulus": 2e5, "poisson_ratio": 0.3})
    compliance = design.network().compliance("stage", wire.origin)
    assert compliance[1, 1] == pytest.approx(12 * wire.length / (2e5 * 0.7**4), rel=5e-3)
