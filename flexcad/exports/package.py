"""Everything that `flexcad build` writes."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from flexcad.design import Design
from flexcad.exports.performance import write_csv
from flexcad.exports.staging import file_stem, sha256, staged
from flexcad.fea.runner import solve
from flexcad.fingerprint import mark
from flexcad.prediction import Prediction
from flexcad.predictor import predict
from flexcad.progress import TIME_LIMIT, Progress
from flexcad.report import printable
from flexcad.verification import compare, write_fields

if TYPE_CHECKING:
    import cadquery as cq


def _write_solids(
    design: Design, said: Prediction, solid: "cq.Solid", folder: Path, stem: str
) -> None:
    from flexcad.exports.cut_paths import write_cut_paths
    from flexcad.exports.mesh import watertight_mesh, write_stl
    from flexcad.exports.step import attributes, write_step
    from flexcad.exports.three_mf import write_3mf

    write_step(solid, folder / f"{stem}.step", design.label, attributes(said))
    mesh, setups = (
        watertight_mesh(solid, design.geometry.profile.thickness),
        design.geometry.setups(),
    )
    write_stl(mesh, folder / f"{stem}.stl", f"{mark(said.fingerprint)} mm")
    for setup in setups:
        path = folder / f"{stem}-{setup.name}.dxf"
        write_cut_paths(setup, path, said.fingerprint, 2 * design.process.min_slot)
    if not setups or design.process.name == "lpbf":
        write_3mf(mesh, folder / f"{stem}.3mf", design.label, said.fingerprint)


def _write_drawing(
    design: Design, said: Prediction, solid: "cq.Solid", folder: Path, stem: str, svg: bool
) -> None:
    from flexcad.exports.drawing.dxf_writer import write_dxf
    from flexcad.exports.drawing.print_writer import write_pdf, write_svg
    from flexcad.exports.drawing.sheet import pages

    sheets = pages(design, said, solid)
    write_pdf(
        sheets,
        folder / f"{stem}.pdf",
        printable(design.drawing.title or design.label),
        said.fingerprint,
    )
    write_dxf(sheets, folder / f"{stem}-drawing.dxf", said.fingerprint)
    for number, sheet in enumerate(sheets if svg else (), 1):
        write_svg(
            sheet, folder / f"{stem}{f'-sheet-{number}' * (number > 1)}.svg", said.fingerprint
        )


def _write_table(said: Prediction, folder: Path, stem: str) -> None:
    from flexcad.exports.drawing.blocks import table_strips
    from flexcad.exports.drawing.dxf_writer import write_dxf
    from flexcad.exports.drawing.print_writer import write_svg
    from flexcad.exports.drawing.sheet import table_page

    page = table_page(table_strips(said))
    write_dxf([page], folder / f"{stem}-table.dxf", said.fingerprint)
    write_svg(page, folder / f"{stem}-table.svg", said.fingerprint)
    write_csv(said, folder / f"{stem}-table.csv")


def build(
    design: Design,
    directory: str | PathLike[str],
    *,
    stem: str | None = None,
    svg: bool = False,
    table: bool = False,
    verify: bool = False,
    time_limit: float = TIME_LIMIT,
    progress: Progress | None = None,
) -> Prediction:
    """Write the solids, cut paths, drawing and sidecar into `directory`: all of them, or none.

    The files are named after `stem`, or else the design. `svg` adds the drawing as SVG, `table`
    the performance table on its own, and `verify` finite elements. Returns the sidecar, whose
    `files` lists the rest.
    """
    from flexcad.parts.cad import face_at

    stem = file_stem(stem or design.label)
    prediction, solid = predict(design), design.solid()
    for centroid in (*prediction.interfaces.fixed, *prediction.interfaces.moving):
        face_at(solid, centroid)
    levels = solve(design, time_limit, progress) if verify else None
    with staged(Path(directory), f"{stem}.json") as folder:
        if levels:
            prediction = prediction.sealed(verification=compare(design, prediction, levels))
            write_fields(design, levels[-1], folder, stem)
        _write_solids(design, prediction, solid, folder, stem)
        _write_drawing(design, prediction, solid, folder, stem, svg)
        if table:
            _write_table(prediction, folder, stem)
        sidecar = prediction.sealed(
            files={path.name: sha256(path) for path in sorted(folder.iterdir())}
        )
        (folder / f"{stem}.json").write_text(sidecar.to_json(), encoding="ascii", newline="\n")
    return sidecar
