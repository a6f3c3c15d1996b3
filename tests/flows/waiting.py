"""Commands in processes of their own, and waiting for what they do."""

import os
import sys
import time

AXLEBOX = (sys.executable, "-m", "axlebox")


def without_prefect_settings(**variables):
    """The environment of a user who has never heard of Prefect."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
    return kept | variables


def eventually(find, seconds=120):
    """What `find` returns once it returns something."""
    deadline = time.monotonic() + seconds
    while not (found := find()):
        assert time.monotonic() < deadline, f"nothing came in {seconds} s"
        time.sleep(0.1)
    return found
