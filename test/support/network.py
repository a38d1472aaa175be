"""A network of a test's own."""

import contextlib
import ctypes
import subprocess

from support.needs import missing, need_program

_CLONE_NEWNET = 0x40000000


@contextlib.contextmanager
def private_network():
    """This thread, and all that it starts meanwhile, has a loopback of its own and nothing else."""
    ip, libc = need_program("ip", "iproute2"), ctypes.CDLL(None)
    with open("/proc/thread-self/ns/net") as outside:
        if libc.unshare(_CLONE_NEWNET):
            missing("network namespaces are not allowed. They need root")
        try:
            subprocess.run([ip, "link", "set", "lo", "up"], check=True)
            yield
        finally:
            assert libc.setns(outside.fileno(), _CLONE_NEWNET) == 0
