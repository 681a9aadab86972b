"""The Python module, and the export as SciPy and Octave read it."""

import gc
import os
import shutil
import signal
import subprocess
import tempfile
import threading
import unittest

import numpy as np
import scipy.io
import scipy.sparse.linalg as linalg
from numpy.testing import assert_allclose

import stokesbench


def exact(matrix):
    return linalg.splu(matrix.tocsc()).solve


class Module(unittest.TestCase):
    def setUp(self):
        self.s = stokesbench.Stokes("cylinder", degree=2, elements=4)
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = folder.name

    def export(self, *options):
        subprocess.run(
            [os.environ["STOKESBENCH"], "export", "--out", self.folder,
             "-n", "4", *options], check=True, capture_output=True)

    def test_the_solution_solves_the_system(self):
        s = self.s
        s.solve("stream")
        assert_allclose(s.A @ s.u + s.B.T @ s.p, s.f, atol=1e-9)
        assert_allclose(s.B @ s.u, s.g, atol=1e-11)
        assert_allclose(s.multiply("BT", s.p), s.B.T @ s.p, atol=1e-10)
        assert_allclose((s.B + s.Q @ s.D).toarray(), 0, atol=1e-12)
        assert_allclose((s.B @ s.C).toarray(), 0, atol=1e-11)
        through = s.C @ s.prolongations(stream=True)[0]
        p = s.prolongations()[0].toarray()
        coarse = np.linalg.lstsq(p, through.toarray(), rcond=None)[0]
        assert_allclose(p @ coarse, through.toarray(), atol=1e-10)
        velocity, pressure = s.evaluate([[-10, 1], [0, 0], [0.6, 0.8]])
        assert_allclose(velocity[0, 0], 1.125)  # imposed strongly
        self.assertEqual(list(np.isnan(pressure)), [False, True, False])

    def test_own_parts_give_the_built_in_records(self):
        s, mine = self.s, "minres(diagonal(mine, mine))"
        s.add_block("mine", exact)
        s.add_form("all", exact)
        self.assertEqual(s.solve(mine)["iterations"], s.solve()["iterations"])
        assert_allclose(s.spectrum(mine)["eig_neg_max"],
                        s.spectrum()["eig_neg_max"], rtol=1e-6)
        self.assertLessEqual(s.solve("gmres(all)")["iterations"], 2)

    def test_matrices_are_views_that_outlive_the_settings(self):
        s = stokesbench.Stokes("sinker", elements="4x3", contrast=10)
        a, copy = s.A, s.A.copy()
        self.assertTrue(np.shares_memory(a.data, s.A.data))
        with self.assertRaises(ValueError):
            a.data[0] = 1
        s.set(contrast=1, form="laplace", cpen="auto")
        assert_allclose((s.Q - s.Qnu).toarray(), 0, atol=1e-15)
        del s
        gc.collect()
        self.assertEqual(self.s.solve()["status"], "ok")
        self.assertEqual((a != copy).nnz, 0)

    def test_settings_are_attributes_too(self):
        s = stokesbench.Stokes("sinker", elements=4)
        s.cpen, s.contrast, s.degree, s.tol = 50, 10, 3, 1e-8
        record = s.solve()
        self.assertEqual(
            [record[key] for key in ("cpen", "param_contrast", "degree")],
            [s.cpen, s.get("contrast"), s.degree])
        self.assertEqual((s.cpen, s.contrast, s.degree, s.get("tol"), s.form),
                         (50, 10, 3, 1e-8, "symmetric"))
        with self.assertRaises(stokesbench.Error):
            s.degree = 0
        with self.assertRaises(AttributeError):
            s.A = None
        self.assertFalse(hasattr(s, "rho"))

    def test_a_parameter_hides_the_reaction(self):
        flow = stokesbench.Stokes("cavity", 1, 2, reaction=5)
        self.assertEqual((flow.reaction, flow.solve()["reaction"]), (5, 5))
        with tempfile.TemporaryDirectory() as folder:
            shutil.copy("core/problems/cases/unit-square.txt", folder)
            with open(f"{folder}/flow.ini", "w") as file:
                file.write("[problem]\ngeometry = unit-square.txt\n"
                           "[parameters]\nreaction = 1\n"
                           "[force]\nx = reaction * y\n")
            flow = stokesbench.Stokes(f"{folder}/flow.ini", 1, 2, reaction=5)
            flow.reaction += 1
        record = flow.solve()
        self.assertEqual((record["param_reaction"], record["reaction"]),
                         (6, 0))

    def test_a_density_gives_the_system_linearized_at_the_solution(self):
        flow = stokesbench.Stokes("step", 2, 4, density=30)
        newton, f, seen = flow.A, flow.f, []

        def setup(matrix):
            seen.append(abs(matrix - flow.A).max())
            return exact(matrix)
        flow.add_block("mine", setup, symmetric=False)
        record = flow.solve("gmres(triangular(mine, commutator(lu)))")
        self.assertEqual(seen, [0] * record["nonlinear_iterations"])
        assert_allclose(newton @ flow.u + flow.B.T @ flow.p, f, atol=1e-8)
        assert_allclose((flow.A - newton).data, 0, atol=1e-8)
        self.assertGreater(abs(newton - newton.T).max(), 1)
        flow.linearization = "picard"
        self.assertEqual((flow.linearization, flow.density), ("picard", 30))
        self.assertGreater(abs(flow.A - newton).max(), 0.1)
        self.assertEqual(flow.solve()["solver"], "stream")
        self.assertGreater(flow.spectrum()["eig_abs_min"], 0)
        with self.assertRaisesRegex(stokesbench.Error, "symmetric matrix"):
            flow.solve("ideal")

    def test_a_problem_with_heat_has_a_temperature(self):
        flow = stokesbench.Stokes("blankenbach", 2, 8)
        top = flow.solve()["boundaries"][1]
        assert_allclose(top["heat_flux"], 4.884409, rtol=1e-2)
        assert_allclose(flow.temperature([[0.3, 0], [0.5, 0.5], [2, 2]]),
                        [1, 0.5, np.nan], atol=1e-9)
        self.s.solve()
        with self.assertRaisesRegex(stokesbench.Error, "no temperature"):
            self.s.temperature([[5, 0]])

    def test_a_solution_and_a_callback_get_copies(self):
        s, seen = self.s, []

        def setup(matrix):
            solve = exact(matrix)
            seen.append(matrix)
            matrix.data *= 2
            return solve
        s.add_block("mine", setup)
        s.solve("minres(diagonal(mine, cholesky))")
        assert_allclose((seen[0] - 2 * s.A).data, 0)
        first, kept = s.u, s.u.tolist()
        s.set(tol=1e-2)
        s.solve()
        self.assertEqual(first.tolist(), kept)
        self.assertNotEqual(s.u.tolist(), kept)

    def test_faults_reach_the_caller(self):
        faults = [(lambda m: 1 / 0, ZeroDivisionError),
                  (lambda m: lambda r: {}["key"], KeyError),
                  (lambda m: None, TypeError),
                  (lambda m: lambda r: r[:1], ValueError),
                  (lambda m: lambda r: r * 1j, ValueError)]
        for setup, error in faults:
            self.s.add_block("bad", setup)
            with self.assertRaises(error):
                self.s.solve("minres(diagonal(cholesky, bad))")
            with self.assertRaisesRegex(stokesbench.Error, "no solution"):
                self.s.u
        with self.assertRaisesRegex(stokesbench.Error, "no parameter 'rho'"):
            self.s.set(rho=1)
        self.assertTrue(self.s.solve()["converged"])

    def test_ctrl_c_stops_a_solve(self):
        s = stokesbench.Stokes("sinker", degree=4, elements=64)
        threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
        with self.assertRaises(KeyboardInterrupt):
            s.solve("pcg-diag")
        self.assertIs(signal.getsignal(signal.SIGINT),
                      signal.default_int_handler)

    def test_a_survey_takes_own_parts(self):
        self.s.add_block("mine", exact)
        unknowns = self.s.get("n_u")
        result = self.s.survey(["stream(mine)"], ["channel"], quick=True,
                               time_limit=100, out=self.folder, progress=False)
        self.assertEqual(result["ranking"][0]["length"], "robust")
        self.assertIn("report.html", os.listdir(self.folder))
        self.assertEqual(self.s.get("n_u"), unknowns)

    def test_the_export_has_the_same_arrays(self):
        self.export("--case", "sinker", "--solver", "umfpack")
        s = stokesbench.Stokes("sinker", elements=4)
        s.solve("umfpack")
        names = "A B Q Qnu C f u p".split()
        arrays = {name: getattr(s, name) for name in names}
        arrays["P2"] = s.prolongations()[1]
        for name, array in arrays.items():
            read = scipy.io.mmread(os.path.join(self.folder, name + ".mtx"))
            gap = read - array if array.ndim == 2 else read[:, 0] - array
            self.assertLessEqual(abs(gap).max(), 1e-12 * abs(array).max())
        self.export("--case", "cube")
        self.assertFalse({"u.mtx", "C.mtx"} & set(os.listdir(self.folder)))

    @unittest.skipUnless(shutil.which("octave-cli"), "Octave is not installed")
    def test_octave_repeats_ideal(self):
        self.export("--case", "cylinder", "--solver", "umfpack")
        lines = subprocess.run(
            ["octave-cli", "--eval", "ideal;"], cwd=self.folder, check=True,
            capture_output=True, text=True).stdout.splitlines()
        self.assertAlmostEqual(int(lines[0].split()[0]),
                               self.s.solve()["iterations"], delta=2)
        self.assertLess(float(lines[1].split()[0]), 1e-9)
