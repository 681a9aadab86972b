"""Build the shared library with make, and put it into the Python package."""
import os
import pathlib
import re
import shutil
import subprocess

import setuptools
from setuptools.command.build_py import build_py

BUILD = pathlib.Path(os.environ.get("BUILD", "build"))
LIBRARY = BUILD / "libstokesbench.so"
MAKEFILE = pathlib.Path("Makefile").read_text(encoding="utf-8")


class BuildWithLibrary(build_py):
    def run(self):
        super().run()
        subprocess.check_call(["make", f"BUILD={BUILD}", str(LIBRARY)])
        shutil.copy(LIBRARY, pathlib.Path(self.build_lib, "stokesbench"))


class PlatformDistribution(setuptools.Distribution):
    """Its wheel holds machine code, though no extension module."""

    def has_ext_modules(self):
        return True


(BUILD / "pip").mkdir(parents=True, exist_ok=True)
setuptools.setup(
    version=re.search(r"^VERSION := (\S+)", MAKEFILE, re.MULTILINE)[1],
    distclass=PlatformDistribution,
    cmdclass={"build_py": BuildWithLibrary},
    options={"build": {"build_base": str(BUILD / "pip")},
             "egg_info": {"egg_base": str(BUILD / "pip")}})
