import json

from tests.command import run


def test_new_predict_and_build(tmp_path):
    assert "two-axis-joint" in run("new").stdout
    (tmp_path / "d.toml").write_text(run("new", "Leaf-Spring").stdout, encoding="utf-8")
    predicted = run("predict", "d.toml", "--json", cwd=tmp_path, python=["-X", "importtime"])
    for heavy in ("cadquery", "OCP", "pint", "numba", "matplotlib"):
        assert f" {heavy}\n" not in predicted.stderr
    built = run("build", "d.toml", "-o", "out", cwd=tmp_path)
    assert built.returncode == 0
    assert all((tmp_path / line).exists() for line in built.stdout.splitlines())
    sidecar = json.loads((tmp_path / "out" / "d.json").read_text())
    assert {"d.step", "d.stl"} <= sidecar.pop("files").keys()
    assert sidecar == json.loads(predicted.stdout)


def test_bad_input_exits_with_2_and_no_traceback(tmp_path):
    (tmp_path / "d.toml").write_text('kind = "leaf-spring"\ncolour = "[red]"')
    for arguments in (["predict", "d.toml"], ["build", "none.toml"], ["new", "spring"]):
        result = run(*arguments, cwd=tmp_path)
        assert (result.returncode, result.stdout) == (2, "")
        assert result.stderr.startswith("Error: ")
        assert "Traceback" not in result.stderr
