"""The module is installed where this Python looks for it."""
import pathlib
import site
import subprocess
import sys
import unittest

SCRIPT = pathlib.Path(__file__).parents[2] / "scripts" / "python_dir.py"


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
