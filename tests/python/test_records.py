"""What the records and the settings give back."""
import unittest

import numpy as np
import scipy.linalg

import stokesbench


class Records(unittest.TestCase):
    def test_a_history_comes_on_request(self):
        s = stokesbench.Stokes("step", 1, 2)
        record = s.solve(history=True)
        self.assertEqual(len(record["history"]), record["iterations"] + 1)
        self.assertNotIn("history", s.solve())
        fluxes = [side["flux"] for side in record["boundaries"]]
        self.assertAlmostEqual(sum(fluxes), 0)
        self.assertGreater(max(fluxes), 0.1)

    def test_a_form_of_ones_own_has_scipys_eigenvalues(self):
        s = stokesbench.Stokes("step", 1, 2)
        size = s.A.shape[0] + s.B.shape[0]
        m = np.eye(size) + np.random.default_rng(1).random((size, size)) / 9
        s.add_form("mine", lambda matrix: lambda r: m @ r)
        record = s.spectrum("gmres(mine)", full=True)
        a, b = s.A.toarray(), s.B.toarray()
        whole = np.block([[a, b.T], [b, np.zeros((len(b), len(b)))]])
        expected = scipy.linalg.eigvals(m @ whole)
        found = (np.array(record["eigenvalues"])
                 + 1j * np.array(record["eigenvalues_imag"]))
        self.assertGreater(abs(found.imag).max(), 1e-3)
        np.testing.assert_allclose(
            np.sort_complex(found), np.sort_complex(expected), rtol=1e-7)
        self.assertAlmostEqual(record["eig_abs_min"], abs(expected).min())

    def test_a_failure_has_its_own_record(self):
        s = stokesbench.Stokes("cavity", 2, 4, max_iterations=3)
        with self.assertRaises(stokesbench.Error) as failure:
            s.solve(history=True)
        self.assertEqual(len(failure.exception.record["history"]), 4)
        with self.assertRaises(stokesbench.Error) as failure:
            s.solve("nothing")
        self.assertIsNone(failure.exception.record)

    def test_get_returns_what_set_took(self):
        s = stokesbench.Stokes("sinker", 1, 2)
        settings = dict(degree=3, elements="4x2", cpen="auto", nu=2, tol=1e-5,
                        reaction=4, grading=2, form="laplace", inner_tol=0.1,
                        max_iterations=9, contrast=5)
        s.set(**settings)
        self.assertEqual({name: s.get(name) for name in settings}, settings)
        self.assertEqual(s.get("elements"), 4)
        self.assertGreaterEqual(s.get("cpen"), 20)
        s.set(elements=s.get("elements"))
        twin = eval(repr(s), {"Stokes": stokesbench.Stokes})
        self.assertEqual((twin.A != s.A).nnz, 0)
