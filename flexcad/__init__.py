"""Flexures for CadQuery: a solid to machine, with its predicted compliance and stress.

The public names are listed in `__init__.pyi`. Each is imported when it is first used.
"""

import sys

import lazy_loader

import flexcad.editor  # This must run before anything imports scipy.

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

if "cadquery" in sys.modules:
    import flexcad.plugin  # noqa: F401
