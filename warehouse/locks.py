"""Locks between processes. The system frees the lock of a process that is killed."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def lock_if_free(path: Path, wait_seconds: float = 0) -> Iterator[bool]:
    """Hold the lock for the block if it can be had in time, and say whether it could."""
    from filelock import FileLock, Timeout  # slow to import, and `status` seldom needs it

    lock = FileLock(path)
    with suppress(Timeout):
        lock.acquire(timeout=wait_seconds)
    try:
        yield lock.is_locked
    finally:
        lock.release()
