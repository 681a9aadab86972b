"""The library serves one thread at a time, so threads take turns."""

import atexit
import contextlib
import functools
import os
import threading
from typing import Any, Callable, Iterator, Optional, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

_turn = threading.RLock()
# Held through callbacks too, since ARPACK keeps its state between them.
spectrum_turn = threading.RLock()
_exiting_thread: Optional[int] = None


def in_turn(function: Function) -> Function:
    @functools.wraps(function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        with _turn:
            return function(*arguments, **keywords)
    return cast(Function, call)


@contextlib.contextmanager
def yielded() -> Iterator[None]:
    """Around a user's callback, which may wait for other threads."""
    _turn.release()
    try:
        yield
    finally:
        _turn.acquire()


def must_stop() -> bool:
    """Whether another thread is ending the program."""
    return _exiting_thread not in (None, threading.get_ident())


def _take_last_turn() -> None:
    """A daemon thread must not be inside the library while it unloads."""
    global _exiting_thread
    _exiting_thread = threading.get_ident()
    _turn.acquire()


def _start_child() -> None:
    global spectrum_turn
    spectrum_turn = threading.RLock()
    _turn.release()


atexit.register(_take_last_turn)
os.register_at_fork(before=_turn.acquire, after_in_parent=_turn.release,
                    after_in_child=_start_child)
