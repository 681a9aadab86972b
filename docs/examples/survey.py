"""Surveys SciPy's incomplete LU on the velocity block, beside multigrid."""

import scipy.sparse.linalg

import stokesbench


def ilu(matrix):
    factor = scipy.sparse.linalg.spilu(matrix.tocsc(), drop_tol=1e-3)
    return factor.solve


s = stokesbench.Stokes("cavity")
s.add_block("ilu", ilu, symmetric=False)
result = s.survey(["gmres(triangular(ilu, fd), restart=200)", "mg"],
                  quick=True, out="ilu-survey")
for row in result["verdicts"]:
    print(row["solver"], row["varied"], row["verdict"], sep=" | ")
