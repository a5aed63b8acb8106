"""Numba's compiler, set up once and with its types kept."""

import hashlib
import inspect
import os
import sys
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

_LEAN: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile to machine code that is cached on disk and leaves other threads running, heartbeats among them."""
    return _cached(function)


def lean_kernel(function: Function, **options: Any) -> Function:
    """A kernel that allocates nothing, and so need not count references: that can cost more than its own work."""
    return _for_any_integer(_cached(function, **_LEAN, **options))


def helper_kernel(function: Function) -> Function:
    """A lean kernel that only kernels call. Without a way in from Python it compiles faster, as part of those."""
    import numba

    return _for_any_integer(cast(Function, numba.njit(no_cpython_wrapper=True, **_LEAN)(function)))


def _for_any_integer(function: Function) -> Function:
    from numba import types

    dispatcher: Any = function
    template_for = dispatcher.get_call_template

    def for_any_integer(arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        # Left to itself, Numba compiles a callee anew for each constant and each width of integer that it is given.
        return template_for([types.int64 if isinstance(a, types.Integer) else a for a in arguments], keywords)

    dispatcher.get_call_template = for_any_integer
    return cast(Function, dispatcher)


def inner_kernel(function: Function) -> Function:
    """A lean kernel for innermost loops, where handing its arrays over would take longer than its work."""
    return lean_kernel(function, forceinline=True)


def inlined(function: Function) -> Function:
    """A step of a kernel that is too short to be worth a call. It is compiled, and cached, as part of its callers."""
    import numba

    return cast(Function, numba.njit(forceinline=True, no_cpython_wrapper=True)(function))


@cache
def cache_folder(package: Path) -> Path:
    """One for each state of a package's source: Numba does not notice a change to a callee in another file."""
    state = hashlib.sha256(f"{sys.version} {version('numba')} {package}".encode())
    for source in sorted(package.glob("*.py")):
        state.update(source.read_bytes())
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        parent = Path(chosen)
    elif os.access(package, os.W_OK):
        parent = package / "__pycache__"
    else:
        from platformdirs import user_cache_path

        parent = user_cache_path("psiweb")
    return parent / f"kernels-{state.hexdigest()[:16]}"


def _cached(function: Function, **options: Any) -> Function:
    import numba

    before = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_folder(Path(inspect.getfile(function)).parent))
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **options)(function))
    finally:
        numba.config.CACHE_DIR = before
