"""Single keys from a terminal or a pipe."""

import asyncio
import codecs
import os
import re
import termios
import threading
import tty
from collections.abc import Iterator
from contextlib import contextmanager, suppress

ESCAPE, END = "\x1b", "\x04"
# An arrow key sends Escape and then letters, which must not be taken for commands.
_SEQUENCE = re.compile(r"\x1b(?:\[\[?[0-?]*[ -/]*[@-~]|O.|[!-~])")


def keys_in(text: str) -> str:
    return _SEQUENCE.sub("", text)


@contextmanager
def keyboard(descriptor: int) -> Iterator["asyncio.Queue[str]"]:
    """A queue of keys, which ends with END. Needs a running loop."""
    keys: asyncio.Queue[str] = asyncio.Queue()
    loop = asyncio.get_running_loop()

    def read() -> None:
        decode = codecs.getincrementaldecoder("utf-8")("ignore").decode
        with suppress(RuntimeError):  # the loop has ended
            with suppress(OSError):
                while data := os.read(descriptor, 4096):
                    for key in keys_in(decode(data)):
                        loop.call_soon_threadsafe(keys.put_nowait, key)
            loop.call_soon_threadsafe(keys.put_nowait, END)

    before = termios.tcgetattr(descriptor) if os.isatty(descriptor) else None
    try:
        if before:
            tty.setcbreak(descriptor)
        threading.Thread(target=read, daemon=True).start()
        yield keys
    finally:
        if before:
            with suppress(termios.error):  # the terminal has hung up
                termios.tcsetattr(descriptor, termios.TCSAFLUSH, before)
