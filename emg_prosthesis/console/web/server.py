"""The console's own thread. It loads nothing heavy until the first visitor comes."""

import importlib.util
import select
import socket
import threading
from collections.abc import Callable
from contextlib import closing

from emg_prosthesis._support.background import favour_the_control_thread
from emg_prosthesis._support.optional import require
from emg_prosthesis.console.backend import Backend
from emg_prosthesis.console.web.access import Access, listen, page_address
from emg_prosthesis.console.web.paced_start import paced_imports


class ConsoleServer:
    """Takes its port at once, so that a bad one ends the start. `connect` runs on the thread."""

    def __init__(
        self, host: str, port: int, token: str, side: str, connect: Callable[[], Backend]
    ) -> None:
        for module in ("aiohttp", "xacro"):
            if importlib.util.find_spec(module) is None:
                require(module, "console", "The console (which --no-console turns off)")
        self._listener = listen(host, port, token)
        self.address = page_address(self._listener)
        #: Why the console no longer serves.
        self.problem = ""
        self._access, self._side, self._connect = Access(host, token), side, connect
        self._closed, self._closer = socket.socketpair()
        self._thread = threading.Thread(target=self._run, name="console", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def close(self) -> None:
        self._closer.close()
        if self._thread.is_alive():
            self._thread.join(10)
        self._listener.close()
        self._closed.close()

    def _run(self) -> None:
        if self._closed in select.select([self._listener, self._closed], [], [])[0]:
            return
        try:
            self._serve()
        except Exception as error:  # control goes on without the console
            self.problem = f"The console has failed: {error}"
            self._listener.close()

    def _serve(self) -> None:
        favour_the_control_thread()
        with paced_imports():
            import asyncio

            from emg_prosthesis.console.web.routes import serve

            backend = self._connect()
        with closing(backend):
            asyncio.run(serve(self._listener, self._access, backend, self._side, self._closed))
