"""Stokes systems with divergence-conforming B-splines, and their solvers.

    s = stokesbench.Stokes("cylinder", degree=2, elements=8)
    s.add_block("mine", lambda matrix: lambda r: r / matrix.diagonal())
    s.solve("minres(diagonal(mine, cholesky))")["iterations"]
"""

import ctypes
import json
import os
import weakref
from typing import Any, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_matrix as Sparse

from . import _arrays, _calls, _native, _turns
from ._arrays import Vector
from ._calls import Setup
from ._native import Error, check, encoded, library
from ._settings import Resolved
from ._turns import in_turn

__all__ = ["Error", "Stokes"]
__version__: str = library.sb_stokes_version().decode()

Path = Union[str, "os.PathLike[str]"]
Record = dict[str, Any]
Setting = Union[float, str]

_COUNTS = {"degree", "elements", "max_iterations"}
_SETTINGS = _COUNTS | {"cpen", "nu", "grading", "laplace", "tol", "inner_tol"}
_LATER_SETTINGS = {"reaction", "density", "linearization"}
_SIZES = {"dim", "n_u", "n_p", "patches", "cpen_auto"}


class Stokes:
    """The system [A B'; B 0] [u; p] = [f; g] of a case or a problem file.

    Its matrices, f and g are read-only views. They keep their values after
    a change of the settings, and after the system is gone. A copy has the
    same settings and parts, and no solution yet.
    """

    @in_turn
    def __init__(self, problem: Path, degree: int = 2,
                 elements: Union[int, str] = 16,
                 **settings: Setting) -> None:
        self._problem = problem
        self._settings: dict[str, Setting] = {}  # the latest last
        self._parts: list[tuple[str, str, Setup, bool, bool]] = []
        self._lists = {"history": False, "full": False}
        self._system = ctypes.c_void_p()
        self._calls = _calls.Calls()
        check(library.sb_stokes_create(
            encoded(problem), 1, 1, ctypes.byref(self._system)))
        end = weakref.finalize(self, library.sb_stokes_destroy, self._system)
        end.atexit = False
        check(library.sb_stokes_on_progress(
            self._system, self._calls.progress, None))
        self.set(degree=degree, **settings, elements=elements)

    def _set(self, name: str, value: Setting) -> None:
        if name == "elements" and isinstance(value, str) and "x" in value:
            check(library.sb_stokes_set_mesh(self._system, encoded(value)))
            return
        if name == "form":
            if value not in ("symmetric", "laplace"):
                raise ValueError("the form is symmetric or laplace")
            name, value = "laplace", value == "laplace"
        elif name == "linearization" and self._is_own_setting(name):
            if value not in ("newton", "picard"):
                raise ValueError("the linearization is newton or picard")
            name, value = "picard", value == "picard"
        elif name == "cpen" and value == "auto":
            name, value = "cpen_auto", 1
        elif not self._is_own_setting(name):
            name = "param_" + name.removeprefix("param_")
        check(library.sb_stokes_set(self._system, encoded(name), float(value)))

    @in_turn
    def set(self, **settings: Setting) -> None:
        """Changes degree, elements (16 or "64x8"), cpen (a number or "auto"),
        nu, reaction, density, linearization, grading, form, tol, inner_tol,
        max_iterations or a parameter. A parameter named reaction, density or
        linearization hides that setting."""
        for name, value in settings.items():
            value = value.text if isinstance(value, Resolved) else value
            self._set(name, value)
            self._settings.pop(name, None)
            self._settings[name] = value

    @in_turn
    def get(self, name: str) -> Setting:
        """dim, n_u, n_p, patches, or whatever set() takes. A mesh such as
        "64x8", and a penalty of "auto", equal both that text and the number
        that it came to: the first count, or the penalty."""
        if name == "form":
            return "laplace" if self._number("laplace") else "symmetric"
        if name == "linearization" and self._is_own_setting(name):
            return "picard" if self._number("picard") else "newton"
        if name == "cpen" and self._number("cpen_auto"):
            return Resolved(self._number(name), "auto")
        given = self._settings.get(name)
        if name == "elements" and isinstance(given, str) and "x" in given:
            return Resolved(self._number(name), given)
        return self._number(name)

    @in_turn
    def _number(self, name: str) -> float:
        known = name in _SIZES or self._is_own_setting(name)
        if not known and self._has_parameter(name):
            name = "param_" + name.removeprefix("param_")
        value = ctypes.c_double()
        check(library.sb_stokes_get(
            self._system, encoded(name), ctypes.byref(value)))
        return value.value

    @in_turn
    def _is_setting(self, name: str) -> bool:
        if name.startswith("_") or "_calls" not in vars(self):
            return False
        return (name == "form" or self._is_own_setting(name)
                or self._has_parameter(name))

    def _is_own_setting(self, name: str) -> bool:
        if name in _LATER_SETTINGS:
            return not self._has_parameter(name)
        return name in _SETTINGS

    def _has_parameter(self, name: str) -> bool:
        parameter = encoded("param_" + name.removeprefix("param_"))
        status: int = library.sb_stokes_get(
            self._system, parameter, ctypes.byref(ctypes.c_double()))
        return status == 0

    def __setattr__(self, name: str, value: Any) -> None:
        if not hasattr(type(self), name) and self._is_setting(name):
            self.set(**{name: value})
        else:
            super().__setattr__(name, value)

    def __getattr__(self, name: str) -> Setting:
        if not self._is_setting(name):
            raise AttributeError(f"the system has no attribute {name!r}")
        if name == "elements" and isinstance(self._settings[name], str):
            return self._settings[name]
        return int(self._number(name)) if name in _COUNTS else self.get(name)

    def __repr__(self) -> str:
        settings = "".join(f", {name}={value!r}"
                           for name, value in self._settings.items())
        return f"Stokes({os.fspath(self._problem)!r}{settings})"

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items()
                if name not in ("_system", "_calls")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        Stokes.__init__(self, state["_problem"], elements=1)
        settings = dict(state["_settings"])
        elements = settings.pop("elements")
        self.set(**settings, elements=elements)
        for part in state["_parts"]:
            self._add_part(*part)

    @in_turn
    def _matrix(self, name: str) -> Sparse:
        matrix = _native.Matrix()
        check(library.sb_stokes_matrix(
            self._system, _native.MATRICES[name], ctypes.byref(matrix)))
        return _arrays.sparse(matrix, _arrays.Hold(self._system))

    @in_turn
    def _vector(self, name: str) -> Vector:
        values, count = ctypes.c_void_p(), ctypes.c_int()
        check(library.sb_stokes_vector(
            self._system, _native.VECTORS[name], ctypes.byref(values),
            ctypes.byref(count)))
        hold = _arrays.Hold(self._system) if name in "fg" else None
        return _arrays.view(
            values.value or 0, count.value, ctypes.c_double, hold)

    @property
    def A(self) -> Sparse:
        """The velocity block, with Nitsche's terms. With a density or heat
        it is linearized at the solution, and so are f and g."""
        return self._matrix("A")

    @property
    def B(self) -> Sparse:
        """Minus the integral of q div v."""
        return self._matrix("B")

    @property
    def Q(self) -> Sparse:
        """The pressure mass matrix, without the viscosity."""
        return self._matrix("Q")

    @property
    def Qnu(self) -> Sparse:
        """The same over 2 nu, or over nu in the Laplace form."""
        return self._matrix("Qnu")

    @property
    def D(self) -> Sparse:
        """The divergence: B = -Q D."""
        return self._matrix("D")

    @property
    def C(self) -> Sparse:
        """The curl of a stream function, in 2D: B C = 0."""
        return self._matrix("C")

    @property
    def f(self) -> Vector:
        """The right-hand side of the momentum rows."""
        return self._vector("f")

    @property
    def g(self) -> Vector:
        """The right-hand side of the divergence rows."""
        return self._vector("g")

    @property
    def u(self) -> Vector:
        """A copy of the velocity of the latest solve."""
        return self._vector("u")

    @property
    def p(self) -> Vector:
        """A copy of its pressure."""
        return self._vector("p")

    @in_turn
    def prolongations(self, stream: bool = False) -> list[Sparse]:
        """Of the velocities or the stream functions, the finest first."""
        found: list[Sparse] = []
        while True:
            matrix = _native.Matrix()
            check(library.sb_stokes_prolongation(
                self._system, stream, len(found), ctypes.byref(matrix)))
            if matrix.rows == 0:
                return found
            found.append(_arrays.sparse(matrix, _arrays.Hold(self._system)))

    @in_turn
    def multiply(self, name: str, x: ArrayLike) -> Vector:
        """The product with A, B, BT or Qnu, with no assembled matrix."""
        sizes = {"A": "uu", "B": "pu", "BT": "up", "Qnu": "pp"}
        if name not in sizes:
            raise ValueError(f"the name is one of {', '.join(sizes)}")
        rows, columns = (int(self._number("n_" + b)) for b in sizes[name])
        vector, result = _arrays.vector_of(x, columns, "x"), np.empty(rows)
        check(library.sb_stokes_multiply(
            self._system, _native.MATRICES[name.rstrip("T")], name == "BT",
            vector.ctypes.data, result.ctypes.data))
        return result

    def _points(self, points: ArrayLike) -> Vector:
        at = np.ascontiguousarray(points, dtype=np.float64)
        dim = int(self._number("dim"))
        if at.ndim != 2 or at.shape[1] != dim:
            raise ValueError(
                f"the points must have the shape (n, {dim}), not {at.shape}")
        return at

    @in_turn
    def temperature(self, points: ArrayLike) -> Vector:
        """The temperature at each row; NaN outside."""
        at = self._points(points)
        values = np.empty(len(at))
        check(library.sb_stokes_temperature(
            self._system, len(at), at.ctypes.data, values.ctypes.data))
        return values

    @in_turn
    def evaluate(self, points: ArrayLike) -> tuple[Vector, Vector]:
        """The velocity and the pressure at each row; NaN outside."""
        at = self._points(points)
        velocity, pressure = np.empty_like(at), np.empty(len(at))
        check(library.sb_stokes_evaluate(
            self._system, len(at), at.ctypes.data, velocity.ctypes.data,
            pressure.ctypes.data))
        return velocity, pressure

    @in_turn
    def _add_part(self, kind: str, name: str, setup: Setup, linear: bool,
                  symmetric: bool) -> None:
        callbacks = self._calls.part(name, setup, linear, symmetric)
        add = getattr(library, "sb_stokes_add_" + kind)
        check(add(self._system, encoded(name), ctypes.byref(callbacks)))
        self._parts.append((kind, name, setup, linear, symmetric))

    def add_block(self, name: str, setup: Setup, *, linear: bool = True,
                  symmetric: bool = True) -> None:
        """Makes `name` a block of recipes. setup(matrix) gets a copy of the
        matrix to precondition, and returns the function r -> M^-1 r."""
        self._add_part("block", name, setup, linear, symmetric)

    def add_form(self, name: str, setup: Setup, *, linear: bool = True,
                 symmetric: bool = False) -> None:
        """The same for the whole saddle-point matrix, as in gmres(name)."""
        self._add_part("form", name, setup, linear, symmetric)

    @in_turn
    def _run(self, function: Any, argument: object, **lists: bool) -> Record:
        for name, wanted in lists.items():
            if wanted != self._lists[name]:
                check(library.sb_stokes_set(
                    self._system, encoded(name), wanted))
                self._lists[name] = wanted
        earlier = library.sb_stokes_json(self._system)
        try:
            self._calls.run(function, self._system, argument)
        except Error as error:
            latest = library.sb_stokes_json(self._system)
            record = json.loads(latest) or {}
            # A recipe that cannot be read leaves an earlier run's record.
            if latest != earlier or record.get("message") == str(error):
                error.record = record
            raise
        result: Record = json.loads(library.sb_stokes_json(self._system))
        return result

    @in_turn
    def _solver(self, name: Optional[str], for_spectrum: bool) -> bytes:
        standard: bytes = library.sb_stokes_default(self._system, for_spectrum)
        return standard if name is None else encoded(name)

    def solve(self, solver: Optional[str] = None, *,
              history: bool = False) -> Record:
        """The record of a solve, with the `history` of its residuals on
        request. One that does not converge raises Error."""
        return self._run(library.sb_stokes_solve, self._solver(solver, False),
                         history=bool(history))

    def spectrum(self, solver: Optional[str] = None, *,
                 full: bool = False) -> Record:
        """The constants and the extreme eigenvalues of a linear recipe. With
        `full` it has all `eigenvalues` and `eigenvalues_imag`."""
        with _turns.spectrum_turn:
            return self._run(library.sb_stokes_spectrum,
                             self._solver(solver, True), full=bool(full))

    def survey(self, solvers: Sequence[str] = (),
               problems: Sequence[Path] = (), *, out: Path = "results/survey",
               quick: bool = False, tol: float = 0, time_limit: float = 0,
               progress: bool = True) -> Record:
        """Writes the report of the command `survey`, and returns its lists
        `ranking`, `verdicts` and `runs`. Zeros take its defaults."""
        if isinstance(solvers, str) or isinstance(problems, str):
            raise TypeError("the solvers and the problems are lists")
        options = _native.SurveyOptions(
            _calls.text_list([encoded(name) for name in solvers]),
            _calls.text_list([encoded(name) for name in problems]),
            encoded(out), quick, tol, time_limit,
            _native.standard_error if progress else None)
        return self._run(library.sb_stokes_survey, ctypes.byref(options))
