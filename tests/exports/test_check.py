import json
import shutil

import pytest
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDF import TDF_LabelSequence
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_DocumentTool

import flexcad
from tests.command import run
from tests.samples import example

NAME = "Gelenk 'ö' \\ #1;"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    design = example(
        "two-axis-joint", material={"name": NAME, "youngs_modulus": 2e5, "poisson_ratio": 0.3}
    )
    flexcad.build(design, folder / "a", stem="d", svg=True, table=True)
    flexcad.build(example("notch-hinge"), folder / "b", stem="d")
    return folder


@pytest.fixture
def copy(built, tmp_path):
    return shutil.copytree(built / "a", tmp_path / "a")


def test_occt_reads_the_prediction_back_from_the_step(built):
    document, reader = TDocStd_Document(TCollection_ExtendedString("XCAF")), STEPCAFControl_Reader()
    reader.SetMetaMode(True)
    reader.ReadFile(str(built / "a" / "d.step"))
    assert reader.Transfer(document)
    tool, labels = XCAFDoc_DocumentTool.ShapeTool_s(document.Main()), TDF_LabelSequence()
    tool.GetFreeShapes(labels)
    data, sidecar = (
        tool.GetNamedProperties(labels.Value(1)),
        json.loads((built / "a" / "d.json").read_text()),
    )
    key = TCollection_ExtendedString
    # OCCT 7.9 decodes the file rightly, but hands each byte of the UTF-8 over as a character.
    assert data.GetString(key("material")).ToExtString().encode("latin-1").decode() == NAME
    assert data.GetString(key("fingerprint")).ToExtString().endswith(sidecar["fingerprint"])
    assert (
        data.GetReal(key("stiffness rotation_x [N*m/rad]"))
        == sidecar["axes"]["rotation_x"]["stiffness"]
    )
    assert sidecar["fingerprint"].encode() in (built / "a" / "d.stl").read_bytes()[:80]


def test_a_sidecar_rebuilds_the_same_bytes_in_another_process(built, tmp_path):
    assert run("build", built / "a" / "d.json", "-o", tmp_path, "--svg", "--table").returncode == 0
    assert [
        f.name
        for f in (built / "a").iterdir()
        if f.read_bytes() != (tmp_path / f.name).read_bytes()
    ] == []


def test_every_file_of_a_whole_build_passes(built):
    assert [flexcad.check(file) for file in (built / "a").iterdir()] == [[]] * 11


@pytest.mark.parametrize("name", ["d.step", "d.stl", "d.pdf", "d-drawing.dxf"])
def test_check_names_what_is_wrong(built, copy, name):
    with (copy / name).open("ab") as file:
        file.write(b" ")
    assert flexcad.check(copy / "d.json") == [f"{name} was edited after it was built."]
    shutil.copy(built / "b" / name, copy)
    assert flexcad.check(copy / name)[0].startswith(f"{name} belongs to another design")
    (copy / name).unlink()
    assert flexcad.check(copy / "d-cut-x.dxf") == [f"{name} is missing."]


@pytest.mark.parametrize(
    ("old", "new"), [('"width": 32.5', '"width": 33'), ('"stiffness": ', '"stiffness": 1')]
)
def test_an_edited_or_missing_sidecar_is_found(copy, old, new):
    sidecar = copy / "d.json"
    sidecar.write_text(sidecar.read_text().replace(old, new, 1))
    result = run("check", copy / "d.stl")
    assert (result.returncode, "d.json was edited" in result.stdout) == (1, True)
    sidecar.unlink()
    assert "missing" in flexcad.check(copy / "d.step")[0]
