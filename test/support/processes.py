"""Which processes a program has started, and whether they are still there."""

import contextlib
from pathlib import Path


def is_running(process):
    """`process` is its folder in /proc."""
    try:
        return bool((process / "cmdline").read_bytes())
    except OSError:
        return False


def descendants(pid):
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            if int(stat.read_text().rpartition(")")[2].split()[1]) == pid:
                found += [stat.parent, *descendants(int(stat.parent.name))]
    return found
