"""Renders each script twice in the real CQ-editor, and prints what came of each render."""

import json
import os
import sys
from pathlib import Path

from cq_editor.__main__ import MainWindow, app

window = MainWindow()
window.show()
app.processEvents()
results = []
for script in sys.argv[2:]:
    for _ in range(2):
        window.components["editor"].set_text(Path(script).read_text(encoding="utf-8"))
        window.components["debugger"]._actions["Run"][0].triggered.emit()
        error = window.components["traceback_viewer"].current_exception.text()
        results.append([script, error, window.components["object_tree"].CQ.childCount()])
Path(sys.argv[1]).write_text(json.dumps(results))
os._exit(0)
