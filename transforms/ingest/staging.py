"""Holding a file's checked rows until all of it is known to be readable."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from warehouse.queries import Connection


class Stage:
    """Batches in memory or, given a folder, in Parquet files there."""

    def __init__(self, name: str, folder: Path | None) -> None:
        self._name, self._folder = name, folder
        self._frames: list[pl.DataFrame] = []
        self._files: list[str] = []
        self.columns: dict[str, None] = {}
        self.height = 0

    def add(self, frame: pl.DataFrame) -> None:
        if frame.is_empty():
            return
        frame = frame.with_row_index("position", self.height)
        self.columns |= dict.fromkeys(frame.columns)
        self.height += len(frame)
        if self._folder is None:
            self._frames.append(frame)
        else:
            self._files.append(str(self._folder / f"{self._name}{len(self._files)}.parquet"))
            frame.write_parquet(self._files[-1], compression="lz4", statistics=False)

    @contextmanager
    def shown_to(self, db: Connection) -> Iterator[None]:
        """Let SQL read the rows by the stage's name."""
        if self._files:
            db.register(self._name, db.read_parquet(self._files, union_by_name=True))
        else:
            rows = pl.concat(self._frames, how="diagonal", rechunk=False)
            db.register(self._name, rows.to_arrow(compat_level=pl.CompatLevel.newest()))
        yield  # on an error, the transaction's rollback unregisters it
        db.unregister(self._name)


class Staging:
    """The valid and the rejected rows of one file."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder
        self.clear()

    def clear(self) -> None:
        self.valid = Stage("staged_rows", self._folder)
        self.rejected = Stage("rejected_rows", self._folder)

    def add(self, valid: pl.DataFrame, rejected: pl.DataFrame) -> None:
        self.valid.add(valid)
        self.rejected.add(rejected)


@contextmanager
def staging(scratch: Path | None) -> Iterator[Staging]:
    """A staging in memory, or on disk under `scratch`."""
    if scratch is None:
        yield Staging(None)
    else:
        scratch.mkdir(exist_ok=True)
        with TemporaryDirectory(dir=scratch) as folder:
            yield Staging(Path(folder))
