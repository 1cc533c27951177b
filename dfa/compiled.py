"""Functions that Numba compiles."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile on first use, keep the result on disk, and let other threads run meanwhile."""
    try:
        return cast(F, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    except RuntimeError:  # nowhere to keep it, as in a read-only container
        return cast(F, numba.njit(nogil=True, error_model="numpy")(function))


def inlined(function: F) -> F:
    """A step of a kernel, compiled into it. It must meet no NaN, which lets `min` and `max` be single instructions.

    A kernel in another file keeps the old step until its own file changes.
    """
    return cast(F, numba.njit(forceinline=True, error_model="numpy", fastmath={"nnan", "nsz"})(function))


@contextmanager
def announcing(tell: Callable[[], None]) -> Iterator[None]:
    """Calls `tell` once, if anything has to be compiled and is not just loaded."""

    class Listener(event.Listener):
        told = False

        def on_start(self, _: object) -> None:
            if not self.told:
                self.told = True
                tell()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
