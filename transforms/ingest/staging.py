"""Holding a file's checked rows until all of it is known to be readable."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl
import pyarrow as pa
from numpy.typing import NDArray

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

    def relation(self, db: Connection) -> object:
        """The rows, as something that DuckDB can scan."""
        if self._files:
            return db.read_parquet(self._files, union_by_name=True)
        rows = pl.concat(self._frames, how="diagonal", rechunk=False)
        return rows.to_arrow(compat_level=pl.CompatLevel.newest())


class Staging:
    """The valid and the rejected rows of one file. `key` names what makes rows one record."""

    def __init__(self, key: Sequence[str], folder: Path | None) -> None:
        self._key, self._folder = key, folder
        self.clear()

    def clear(self) -> None:
        self.valid = Stage("valid", self._folder)
        self.rejected = Stage("rejected", self._folder)
        self._hashes: list[NDArray[np.uint32]] = []

    def add(self, valid: pl.DataFrame, rejected: pl.DataFrame) -> None:
        key = valid.select(pl.col(name) for name in self._key if name in valid)
        # Half a hash sorts twice as fast. Rows that share one by chance are told apart later.
        hashes = key.hash_rows().cast(pl.UInt32, wrap_numerical=True)
        self._hashes.append(hashes.to_numpy())
        self.valid.add(valid.with_columns(key_hash=hashes))
        self.rejected.add(rejected)

    def crowded(self) -> pa.Table:
        """The hashes that several rows have. A sort finds them far faster than SQL's grouping."""
        hashes = np.concatenate(self._hashes)
        hashes.sort()
        return pa.table({"key_hash": np.unique(hashes[1:][hashes[1:] == hashes[:-1]])})


@contextmanager
def staging(key: Sequence[str], scratch: Path | None) -> Iterator[Staging]:
    """A staging in memory, or on disk under `scratch`."""
    if scratch is None:
        yield Staging(key, None)
    else:
        scratch.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=scratch) as folder:
            yield Staging(key, Path(folder))
