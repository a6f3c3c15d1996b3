"""Everything that differs between Windows and other systems.

The Windows branches follow Microsoft's documentation. Tests simulate it; none has run on Windows.
"""

import ctypes
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

IS_WINDOWS = sys.platform == "win32"

_GENERIC_READ, _READ_ATTRIBUTES = 0x8000_0000, 0x80
_SHARE_NOTHING, _SHARE_READ, _SHARE_ALL = 0, 1, 7
_OPEN_EXISTING = 3
_SHARING_VIOLATION = 32
_FILE_BASIC_INFO = 0
_CREATE_NEW_PROCESS_GROUP = 0x200
_TICKS_BEFORE_1970 = 116_444_736_000_000_000  # Windows counts 100 ns ticks from the year 1601


def release_freed_memory() -> None:
    """glibc keeps what threads have freed, which can be a gigabyte. Other systems give it back."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def can_replace_open_file() -> bool:
    return not IS_WINDOWS


def blocks_replacing(path: Path) -> bool:
    """Whether a program has the file open, on a system where that stops a rename over it."""
    return IS_WINDOWS and _is_refused(path, _SHARE_NOTHING)


def blocks_reading(path: Path) -> bool:
    """Whether a writer has the file, on a system that says so only in the user's language."""
    return IS_WINDOWS and _is_refused(path, _SHARE_READ)


def change_time_ns(path: Path, status: os.stat_result) -> int:
    """When the file last changed, by a clock that copying tools do not put back.

    On Windows `st_ctime` is the time of creation, and only a call of its own gives this one.
    """
    if IS_WINDOWS:
        times = (ctypes.c_int64 * 5)()  # created, accessed, written, changed; then attributes
        with suppress(OSError), _windows_handle(path, _READ_ATTRIBUTES, _SHARE_ALL) as handle:
            read = _kernel32().GetFileInformationByHandleEx
            if read(handle, _FILE_BASIC_INFO, times, ctypes.sizeof(times)) and times[3]:
                return int(times[3] - _TICKS_BEFORE_1970) * 100
    return status.st_ctime_ns


def copy_access(source: Path, target: Path) -> None:
    """Give the target the source's mode and owners. On Windows it inherits from its folder."""
    shutil.copymode(source, target)
    if not IS_WINDOWS:
        status = source.stat()
        for owner in (-1, status.st_uid):  # anyone may keep the group; only root, the owner
            with suppress(OSError):
                os.chown(target, owner, status.st_gid)


def deaf_to_ctrl_c() -> dict[str, Any]:
    """The `Popen` options for a child that its parent stops, and that Ctrl-C must not reach."""
    if IS_WINDOWS:
        return {"creationflags": _CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


def usable_cores() -> int:
    """Linux may confine a process to some of the machine's cores."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def without_proxy(host: str) -> Iterator[None]:
    """Reach this host directly during the block, and every other host as before.

    Once any `*_proxy` variable is set, Python ignores the system's proxy on Windows and macOS.
    So that proxy is put into the environment too.
    """
    from urllib.request import getproxies

    proxies = getproxies()
    if proxies:
        proxies["no"] = ",".join(filter(None, (proxies.get("no"), host)))
    before = {f"{scheme}_proxy": os.environ.get(f"{scheme}_proxy") for scheme in proxies}
    os.environ.update({f"{scheme}_proxy": value for scheme, value in proxies.items()})
    try:
        yield
    finally:
        for name, value in before.items():
            os.environ.pop(name, None)
            if value is not None:
                os.environ[name] = value


def _is_refused(path: Path, sharing: int) -> bool:
    try:
        with _windows_handle(path, _GENERIC_READ, sharing):
            return False
    except OSError as error:
        return error.errno == _SHARING_VIOLATION


@contextmanager
def _windows_handle(path: Path, access: int, sharing: int) -> Iterator[ctypes.c_void_p]:
    """Raises `OSError` with the Windows error code as its `errno`."""
    kernel = _kernel32()
    opened = kernel.CreateFileW(
        str(path), ctypes.c_uint32(access), sharing, None, _OPEN_EXISTING, 0, None
    )
    if opened == ctypes.c_void_p(-1).value:
        raise OSError(ctypes.get_last_error(), "CreateFileW failed")  # type: ignore[attr-defined]
    handle = ctypes.c_void_p(opened)
    try:
        yield handle
    finally:
        kernel.CloseHandle(handle)


def _kernel32() -> Any:
    kernel = ctypes.WinDLL("kernel32", use_last_error=True)  # type: ignore[attr-defined]
    kernel.CreateFileW.restype = ctypes.c_void_p
    return kernel
