"""The console's own thread. It loads nothing heavy until the first visitor comes."""

import importlib.util
import logging
import select
import socket
import threading
from collections.abc import Callable
from contextlib import closing

from emg_prosthesis._support.optional import require
from emg_prosthesis.console.backend import Backend
from emg_prosthesis.console.web.access import Access, listen, page_address


class ConsoleServer:
    """Takes its port at once, or raises. `connect` runs on the server's own thread."""

    def __init__(
        self, host: str, port: int, token: str, side: str, connect: Callable[[], Backend]
    ) -> None:
        for module in ("aiohttp", "xacro"):
            if importlib.util.find_spec(module) is None:
                require(module, "console", "The console (which --no-console turns off)")
        self._listener = listen(host, port, token)
        self.address = page_address(self._listener)
        self.port: int = self._listener.getsockname()[1]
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
        except Exception as error:  # the node starts another server
            logging.getLogger(__name__).exception("The console has failed.")
            self.problem = f"The console has failed: {error}"
            self._listener.close()

    def _serve(self) -> None:
        import asyncio

        from emg_prosthesis.console.web.routes import serve

        with closing(self._connect()) as backend:
            asyncio.run(serve(self._listener, self._access, backend, self._side, self._closed))
