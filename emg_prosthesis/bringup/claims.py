"""Keeps a second copy of a node from starting, because two would spoil each other's streams."""

import errno
import socket
import sys
import time
import zlib

from emg_prosthesis.errors import EmgError

#: A copy that is just ending gets this long to go.
PATIENCE_SECONDS = 2.0


def claim_name(domain: int, full_name: str) -> socket.socket:
    """Hold a node's name on this computer until the result is closed, or the process dies.

    ROS's own graph cannot tell a second copy from one that was killed a few seconds ago.
    """
    claim = socket.socket(socket.AF_UNIX)
    if sys.platform != "linux":  # only Linux has socket names that need no file
        return claim
    # A socket's name is short, and a namespace need not be.
    digest = f"{domain}/{zlib.crc32(full_name.encode())}{full_name[-60:]}"
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        try:
            claim.bind(f"\0emg_prosthesis/{digest}")
        except OSError as error:
            if error.errno == errno.EADDRINUSE and time.monotonic() < deadline:
                time.sleep(0.05)
                continue
            if error.errno == errno.EADDRINUSE:
                claim.close()
                raise EmgError(
                    f"Another copy of {full_name} is already running in this namespace. "
                    "End that one, or give this one its own with --namespace."
                ) from error
        return claim
