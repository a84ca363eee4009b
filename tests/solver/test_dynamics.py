"""Frequencies and sag against closed forms, with ν = 0 so that a strip is exactly a beam."""

import math

import pytest

import flexcad

STRIP = flexcad.LeafSpring(thickness=0.5, width=5, length=100, fillet=0, tab_length=0)
STEEL = {"youngs_modulus": 200e3, "poisson_ratio": 0, "density": 8000}
EI, PER_LENGTH, G = 200e3 * 5 * 0.5**3 / 12, 8e-9 * 2.5, 9806.65


def test_a_cantilevers_modes_and_sag():
    prediction = flexcad.predict(flexcad.Design(STRIP, material=STEEL))
    unit = math.sqrt(EI / PER_LENGTH) / 100**2 / math.tau
    expected = [3.5160 * unit, 22.034 * unit, 35.160 * unit, 61.697 * unit]
    assert [mode.frequency_hz for mode in prediction.modes[:4]] == pytest.approx(expected, rel=5e-3)
    assert prediction.modes[0].description.startswith("turns about Y through (0, 0, 27")
    assert prediction.sag["-x"][3] == pytest.approx(-PER_LENGTH * G * 100**4 / (8 * EI), rel=1e-3)


def test_a_payload_counts_with_its_arm_and_its_inertia():
    payload = {"mass": "10000 g", "centre": [0, 0, 130], "inertia": [0, 0, 4000]}
    prediction = flexcad.predict(flexcad.Design(STRIP, material=STEEL, payload=payload))
    at_centre = (130**3 - 30**3) / (3 * EI)
    torsion = 100e3 * 0.312 * 5 * 0.5**3 / 100
    frequencies = [mode.frequency_hz for mode in prediction.modes]
    assert frequencies[0] == pytest.approx((0.01 * at_centre) ** -0.5 / math.tau, rel=1e-3)
    assert frequencies[1] == pytest.approx(math.sqrt(torsion / 4) / math.tau, rel=0.03)
    assert prediction.sag["-x"][1] == pytest.approx(
        -0.01 * G * (130**2 - 30**2) / (2 * EI), rel=1e-3
    )
