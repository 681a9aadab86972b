"""Python's functions as callbacks. What they raise waits for the caller."""

import ctypes
import itertools
import signal
import threading
from types import FrameType
from typing import Any, Callable, Optional

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Vector, sparse, vector_of

Application = Callable[[Vector], ArrayLike]
Setup = Callable[[scipy.sparse.csr_matrix], Application]


class Calls:
    """The callbacks of one system."""

    def __init__(self) -> None:
        self._raised: Optional[BaseException] = None
        self._kept: list[object] = []
        self._applications: dict[int, Application] = {}
        self._numbers = itertools.count(1)
        self.progress = _native.Progress(lambda _: self._raised is not None)

    def _guarded(self, function: Callable[..., None]) -> Callable[..., int]:
        def call(*arguments: Any) -> int:
            try:
                if self._raised is None:
                    function(*arguments)
            except BaseException as error:
                self._raised = error
            return self._raised is not None
        return call

    def part(self, name: str, setup: Setup, linear: bool,
             symmetric: bool) -> _native.PartCallbacks:
        def set_up(context: int, system: int, matrix: Any, state: Any) -> None:
            application = setup(sparse(matrix.contents, None))
            if not callable(application):
                raise TypeError(f"the set-up of {name} must return a function")
            state[0] = number = next(self._numbers)
            self._applications[number] = application

        def apply(state: int, count: int, x: Any, y: Any) -> None:
            residual = np.ctypeslib.as_array(x, (count,)).copy()
            np.ctypeslib.as_array(y, (count,))[:] = vector_of(
                self._applications[state](residual), count,
                f"the result of {name}")

        callbacks = _native.PartCallbacks(
            _native.Setup(self._guarded(set_up)),
            _native.Apply(self._guarded(apply)),
            _native.Release(self._applications.pop),
            None, not linear, not symmetric, False)
        self._kept.append(callbacks)
        return callbacks

    def run(self, function: Callable[..., int], *arguments: object) -> None:
        """Ctrl-C must not raise inside a callback's edge, where ctypes would
        drop it. So its handler's exception waits too."""
        handler = signal.getsignal(signal.SIGINT)
        in_main = threading.current_thread() is threading.main_thread()

        def interrupt(number: int, frame: Optional[FrameType]) -> None:
            if callable(handler):
                self._guarded(handler)(number, frame)

        if in_main and callable(handler):
            signal.signal(signal.SIGINT, interrupt)
        try:
            status = function(*arguments)
        finally:
            if in_main and callable(handler):
                signal.signal(signal.SIGINT, handler)
        raised, self._raised = self._raised, None
        if raised is not None:
            raise raised
        _native.check(status)


def text_list(texts: list[bytes]) -> "ctypes.Array[ctypes.c_char_p]":
    return (ctypes.c_char_p * (len(texts) + 1))(*texts, None)
