"""Checks the package that pip put in this interpreter's environment."""

import sys
from importlib.metadata import version
from pathlib import Path

import abut

folder = Path(abut.__file__).parent
assert Path(sys.prefix) in folder.parents, folder
assert all((folder / name).exists() for name in ("py.typed", "_core.pyi", "torch.py"))
assert abut.__version__ == version("abut")
assert abut.solve([[2, 0], [0, 1]], [-4, 1]).z.round(6).tolist() == [2, 0]
assert not {"torch", "scipy"} & set(sys.modules)
