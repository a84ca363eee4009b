"""STEP AP214 in mm, with the part's name."""

import re
import threading
from pathlib import Path

from flexcad.errors import FlexcadError
from flexcad.kernel import cq
from flexcad.report import printable

_PLACEHOLDER = "flexcad-part-name"
_LOCK = threading.Lock()


def step_string(text: str) -> str:
    """`text` as a string of ISO 10303-21."""

    def escape(match: re.Match[str]) -> str:
        code = ord(match[0])
        return f"\\X2\\{code:04X}\\X0\\" if code < 0x10000 else f"\\X4\\{code:08X}\\X0\\"

    quoted = printable(text).replace("\\", "\\\\").replace("'", "''")
    return "'" + re.sub(r"[^\x20-\x7e]", escape, quoted) + "'"


def _write_geometry(solid: cq.Solid, path: Path) -> None:
    from OCP.IFSelect import IFSelect_RetDone
    from OCP.Interface import Interface_Static
    from OCP.Message import Message
    from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer

    settings = {
        "xstep.cascade.unit": "MM",
        "write.step.unit": "MM",
        "write.step.product.name": _PLACEHOLDER,
    }
    # OCCT's settings and printers belong to the whole process: borrow them and give them back.
    with _LOCK:
        writer = STEPControl_Writer()
        before = {key: Interface_Static.CVal_s(key) for key in settings}
        messenger = Message.DefaultMessenger_s()
        printers = list(messenger.Printers())
        try:
            for printer in printers:
                messenger.RemovePrinter(printer)
            for key, value in settings.items():
                Interface_Static.SetCVal_s(key, value)
            writer.Model(True)
            statuses = (writer.Transfer(solid.wrapped, STEPControl_AsIs), writer.Write(str(path)))
        finally:
            for key, value in before.items():
                Interface_Static.SetCVal_s(key, value)
            for printer in printers:
                messenger.AddPrinter(printer)
    if any(status != IFSelect_RetDone for status in statuses):
        raise FlexcadError(f"The CAD kernel could not write {path.name}. Is the disk full?")


def write_step(solid: cq.Solid, path: Path, name: str) -> None:
    _write_geometry(solid, path)
    text = path.read_text(encoding="ascii")
    if not text.rstrip().endswith("END-ISO-10303-21;"):
        raise FlexcadError(f"{path.name} was cut short. Is the disk full?")
    quoted = step_string(name)
    # No time stamp, so that equal designs give equal files.
    header = f"FILE_NAME({quoted},'',(''),(''),'Open CASCADE','flexcad','');"
    text = re.sub(r"FILE_NAME\(.*?\);", lambda _: header, text, count=1, flags=re.DOTALL)
    text = re.sub(f"'{_PLACEHOLDER}[^']*'", lambda _: quoted, text)
    path.write_text(text, encoding="ascii", newline="\n")
