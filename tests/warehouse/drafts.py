"""Publishing without the pipeline, and other processes that have the file open."""

import subprocess
import sys
from contextlib import contextmanager

import duckdb

from schemas.settings.operation import Run
from warehouse.copies import open_draft

NO_WAIT = Run(wait_seconds=0)


def publish(project, sql="SELECT 1", limits=NO_WAIT):
    """Publish what the SQL makes of the warehouse. Returns what was said on the way."""
    said = []
    with open_draft(project, limits, said.append) as draft:
        draft.db.execute(sql)
        draft.publish()
    return said


def rows(project, sql):
    with duckdb.connect(project.warehouse, read_only=True) as db:
        return db.execute(sql).fetchall()


def write_as_user(project, sql):
    with duckdb.connect(project.warehouse) as db:
        db.execute(sql)


_CLIENT = """
import sys, duckdb
db = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "True")
db.execute(sys.argv[3])
print("connected", flush=True)
sys.stdin.read()
db.close()
"""


@contextmanager
def client(project, sql="SELECT 1", *, read_only):
    """Another process with a connection, which it closes when its standard input is closed."""
    command = [sys.executable, "-c", _CLIENT, project.warehouse, str(read_only), sql]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, **pipes) as process:
        process.is_connected = bool(process.stdout.readline())
        yield process


def crash_after_writing(project, sql):
    """Leave a user's committed writes in a `.wal` beside the warehouse."""
    with client(project, sql, read_only=False) as process:
        process.kill()
    assert project.warehouse.with_suffix(".duckdb.wal").exists()
