"""Numba's compiler, set up once and with its types kept."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile to machine code that is cached on disk and leaves other threads running, heartbeats among them."""
    return cast(Function, numba.njit(cache=True, nogil=True)(function))


def inlined(function: Function) -> Function:
    """A step of a kernel that is too short to be worth a call. It is compiled, and cached, as part of its callers."""
    return cast(Function, numba.njit(forceinline=True, no_cpython_wrapper=True)(function))
