"""Compiling kernels: one signature each, on first use, cached in the user's cache folder."""

import gc
import hashlib
import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, update_wrapper
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any, Generic, ParamSpec, TypeVar, cast, get_type_hints

import numba
import numpy as np
import platformdirs
from numba import types
from numba.core import event
from numba.extending import register_jitable
from numpy.typing import NDArray

from msaview import kernels
from msaview.model.scratch import lock_on

# A kernel's annotations are its numba signature. Arrays are C-contiguous.
U8 = Annotated[NDArray[np.uint8], types.uint8[::1]]
U8x2 = Annotated[NDArray[np.uint8], types.uint8[:, ::1]]
I16 = Annotated[NDArray[np.int16], types.int16[::1]]
I16x2 = Annotated[NDArray[np.int16], types.int16[:, ::1]]
I32 = Annotated[NDArray[np.int32], types.int32[::1]]
I32x2 = Annotated[NDArray[np.int32], types.int32[:, ::1]]
I64 = Annotated[NDArray[np.int64], types.int64[::1]]
I64x2 = Annotated[NDArray[np.int64], types.int64[:, ::1]]
F32 = Annotated[NDArray[np.float32], types.float32[::1]]
F32x2 = Annotated[NDArray[np.float32], types.float32[:, ::1]]
F64 = Annotated[NDArray[np.float64], types.float64[::1]]
F64x2 = Annotated[NDArray[np.float64], types.float64[:, ::1]]
_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}

Arguments = ParamSpec("Arguments")
Outcome = TypeVar("Outcome")
Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_LEAN = {**_OPTIONS, "_nrt": False}
_TURN, _LONGEST_WAIT = "msaview:turn", 60  # an event for numba's listeners; seconds
_lock = threading.RLock()


class kernel(Generic[Arguments, Outcome]):
    """Decorates a function that Python calls. It runs without the GIL."""

    _options = _OPTIONS

    def __init__(self, function: Callable[Arguments, Outcome]) -> None:
        self._function = function
        self._compiled: Callable[Arguments, Outcome] | None = None
        update_wrapper(self, function)

    def __call__(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Outcome:
        return (self._compiled or self.compile())(*args, **kwargs)

    def as_helper(self) -> Callable[Arguments, Outcome]:
        """For another kernel to call."""
        return helper(self._function)

    def compile(self) -> Callable[Arguments, Outcome]:
        with _lock:
            if self._compiled is None:
                with _sparing_garbage(), _in_turn(self._function):
                    self._compiled = _compiled(self._function, self._options)
            return self._compiled


class lean_kernel(kernel[Arguments, Outcome]):
    """One that leaves allocating to its caller, as all do that a first alignment waits for.

    Allocations and the counting of references take a sixth of the compiler's time.
    """

    _options = _LEAN


def helper(function: Function) -> Function:
    """Decorates a function that only kernels call. LLVM inlines it.

    `njit` would compile it anew for each constant that it is called with.
    """
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


def routine(function: Function) -> Function:
    """As `helper`, for one that is large and has several callers. It must allocate nothing."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_LEAN)(function))


def section(function: Function) -> Function:
    """As `helper`, for one that calls routines. numba pastes it in, and so compiles them once."""
    return cast(Function, numba.njit(inline="always", **_OPTIONS)(function))


def bundle_of(kind: Any) -> Any:
    """The numba type of a named tuple whose fields are annotated as a kernel's arguments are."""
    return types.NamedTuple(_signature_of(kind), kind)


def _signature_of(annotated: Any) -> tuple[Any, ...]:
    hints = get_type_hints(annotated, include_extras=True)
    hints.pop("return", None)
    return tuple(_SCALARS.get(hint) or hint.__metadata__[0] for hint in hints.values())


def all_kernels(modules: Sequence[str] = kernels.__all__) -> Iterator[kernel[..., Any]]:
    for name in modules:
        module = import_module(f"{kernels.__name__}.{name}")
        yield from (each for each in vars(module).values() if isinstance(each, kernel))


@contextmanager
def watching_compiler(listener: Callable[[bool], None]) -> Iterator[None]:
    """Tell `listener` when compiling, or waiting for it, starts and ends; but not loading."""

    class Watcher(event.Listener):
        depth = 0

        def on_start(self, _: Any) -> None:
            self.depth += 1
            if self.depth == 1:
                listener(True)

        def on_end(self, _: Any) -> None:
            self.depth -= 1
            if self.depth == 0:
                listener(False)

    watcher = Watcher()
    with event.install_listener("numba:compile", watcher), event.install_listener(_TURN, watcher):
        yield


@contextmanager
def _in_turn(function: Callable[..., Any]) -> Iterator[None]:
    """Of the processes that lack a kernel, one compiles it and the others wait to load it."""
    folder, name = cache_folder(), _cached_name(function)
    with ExitStack() as turn:
        if folder and not any(folder.glob(f"*/{name}-*.nbc")):
            turn.enter_context(event.trigger_event(_TURN))
            with suppress(OSError):  # files cannot be locked there, or the other one is stuck
                turn.enter_context(lock_on(folder / f"{name}.lock").acquire(_LONGEST_WAIT))
        yield


@contextmanager
def _sparing_garbage() -> Iterator[None]:
    """Looking for it among numba's many objects takes a sixth of the compiler's time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _compiled(function: Function, options: dict[str, Any]) -> Function:
    """A cache that cannot be read is made anew. One that cannot be written is done without."""
    folder, signature = cache_folder(), _signature_of(function)
    for attempt in (folder, folder, None) if folder else (None,):
        dispatcher = _dispatcher(function, options, attempt)
        try:
            dispatcher.compile(signature)
        except Exception:  # unpickling damaged data can raise anything
            if attempt is None:
                raise
            _forget(function, attempt)
        if dispatcher.signatures:
            break
    dispatcher.disable_compile()
    return cast(Function, dispatcher)


def _dispatcher(function: Callable[..., Any], options: dict[str, Any], folder: Path | None) -> Any:
    hosts_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder or "")
    try:
        return numba.njit(cache=folder is not None, **options)(function)
    finally:
        numba.config.CACHE_DIR = hosts_folder


def _cached_name(function: Callable[..., Any]) -> str:
    return f"{function.__module__.rpartition('.')[2]}.{function.__name__}"


def _forget(function: Callable[..., Any], folder: Path) -> None:
    for path in folder.glob(f"*/{_cached_name(function)}-*"):
        with suppress(OSError):
            path.unlink()


@cache
def cache_folder() -> Path | None:
    """Keyed by all kernel sources: numba does not notice a change in a callee in another file."""
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    folder = platformdirs.user_cache_path("msaview", False) / f"kernels-{digest.hexdigest()[:12]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    for draft in folder.glob("*/*.tmp.*"):  # what numba was writing when a job was cancelled
        with suppress(OSError):
            if time.time() - draft.stat().st_mtime > 60:
                draft.unlink()
    return folder if os.access(folder, os.W_OK) else None
