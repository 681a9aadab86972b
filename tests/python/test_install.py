"""The module is installed where this Python looks for it."""
import os
import pathlib
import site
import subprocess
import sys
import tempfile
import unittest

SOURCE = pathlib.Path(__file__).parents[2]
SCRIPT = SOURCE / "scripts" / "python_dir.py"


def folder_under(prefix):
    return subprocess.check_output([sys.executable, SCRIPT, prefix],
                                   text=True).strip()


class Folders(unittest.TestCase):
    def test_every_prefix_that_python_searches(self):
        searched = site.getsitepackages() + [site.getusersitepackages()]
        for prefix in {folder.split("/lib")[0] for folder in searched}:
            for spelling in prefix, prefix + "/", prefix + "/./":
                folder = folder_under(spelling)
                self.assertIn(folder, searched)
                self.assertTrue(folder.startswith(prefix + "/lib"), folder)

    def test_another_prefix_keeps_the_module(self):
        self.assertTrue(folder_under("/opt/sb").startswith("/opt/sb/lib"))


class Pip(unittest.TestCase):
    def test_it_installs_into_a_virtual_environment(self):
        program = ("import stokesbench as s, importlib.metadata as m;"
                   "print(s.__file__, s.__version__, m.version(s.__name__),"
                   "s.Stokes('cavity', 1, 2).solve()['status'])")
        environment = {name: value for name, value in os.environ.items()
                       if name != "PYTHONPATH"}
        with tempfile.TemporaryDirectory() as folder:
            python = pathlib.Path(folder, "bin", "python")
            for command in (
                    [sys.executable, "-m", "venv", "--system-site-packages",
                     folder],
                    [python, "-m", "pip", "install", "--quiet", "--no-index",
                     "--no-build-isolation", SOURCE]):
                subprocess.check_call(command, env=environment)
            path, own, listed, status = subprocess.check_output(
                [python, "-c", program], env=environment, text=True).split()
        self.assertTrue(path.startswith(folder), path)
        self.assertEqual((own, status), (listed, "ok"))
