"""Builds the Python package's compiled part with the project's own CMake files."""

import os
import re
import subprocess
import sys
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        build = str(Path(self.build_temp).resolve())
        package = str(Path(self.get_ext_fullpath(extension.name)).resolve().parent)
        options = {
            "ABUT_BUILD_PYTHON": "ON",
            "ABUT_BUILD_CLI": "OFF",
            "ABUT_INSTALL": "OFF",
            "BUILD_TESTING": "OFF",
            "CMAKE_BUILD_TYPE": "Release",
            "CMAKE_UNITY_BUILD": "ON",
            "Python_EXECUTABLE": sys.executable,
        }
        if find_spec("pybind11"):  # Otherwise CMake looks for the system's.
            options["pybind11_DIR"] = import_module("pybind11").get_cmake_dir()
        definitions = [f"-D{name}={value}" for name, value in options.items()]
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(os.cpu_count() or 1)
        # An earlier build's cache may name another checkout, or tools that pip has since removed.
        Path(build, "CMakeCache.txt").unlink(missing_ok=True)
        release = ["--config", "Release"]
        for arguments in (
            ["-S", str(ROOT), "-B", build, *definitions],
            ["--build", build, *release, "--parallel", jobs],
            ["--install", build, *release, "--component", "python", "--prefix", package, "--strip"],
        ):
            subprocess.run(["cmake", *arguments], check=True)


setup(
    version=re.findall(r"project\(abut VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
    packages=["abut"],
    package_dir={"": "src/python"},
    package_data={"abut": ["py.typed", "*.pyi"]},
    ext_modules=[Extension("abut._core", sources=[])],
    cmdclass={"build_ext": BuildWithCMake},
)
