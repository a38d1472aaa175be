"""Serves the web console."""

import threading
from dataclasses import dataclass
from typing import Any

from emg_prosthesis._support.settings import setting
from emg_prosthesis.console.backend import Backend
from emg_prosthesis.console.web.server import ConsoleServer
from emg_prosthesis.nodes.common.base import ERROR, OK, Health, ProsthesisNode

#: Seconds that the rest of the graph gets for its first decision. Visitors wait in the queue.
HEAD_START = 0.4


@dataclass(frozen=True)
class Settings:
    port: int = setting(8470, "The page's TCP port. 0 takes any free one.", 0, 65535)
    host: str = setting("127.0.0.1", "The address to listen on. Any but loopback needs a token.")
    token: str = setting("", "A secret that each browser must give once, as /?token=...")
    open_browser: bool = setting(False, "Open the page in this computer's browser.")
    open_setup: bool = setting(False, "The page begins with the set-up.")
    ports: str = setting("", "The ports that the set-up searches, with commas. Empty is all USB.")
    prefix: str = setting("", "What stands before each joint's name in joint_states.")
    side: str = setting("right", "The hand that is drawn.", choices=("right", "left"))


class Console(ProsthesisNode):
    def __init__(self, **options: Any) -> None:
        super().__init__("console", **options)
        self._settings = given = self.read_settings(Settings)
        self._server = ConsoleServer(given.host, given.port, given.token, given.side, self._connect)
        self._starter = self.create_timer(HEAD_START, self._start, clock=self._steady_clock)

    def _start(self) -> None:
        self.destroy_timer(self._starter)
        self._server.start()
        address, token = self._server.address, self._settings.token
        advice = ", with /?token= and its token" if token else ""
        self.get_logger().info(f"The console is at {address}{advice}")
        if self._settings.open_browser:
            link = f"{address}/?token={token}" if token else address
            threading.Thread(target=_open_browser, args=(link,), daemon=True).start()

    def _connect(self) -> Backend:
        from emg_prosthesis.bringup.saved_setup import SavedSetup
        from emg_prosthesis.console.wizard import Wizard
        from emg_prosthesis.nodes.client.graph_client import GraphClient

        given, namespace = self._settings, self.get_namespace()
        ports = [port.strip() for port in given.ports.split(",") if port.strip()]
        graph = GraphClient(self.get_name(), namespace, given.prefix)
        return Wizard(graph, SavedSetup(namespace), ports, given.open_setup)

    def health(self) -> Health:
        problem = self._server.problem
        return ERROR if problem else OK, problem or "running", {"address": self._server.address}

    def close(self) -> None:
        self._server.close()


def _open_browser(link: str) -> None:
    import os
    import sys
    import webbrowser

    # With no screen, a text browser would take over the terminal.
    if sys.platform != "linux" or any(map(os.getenv, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))):
        webbrowser.open(link)


NODE = Console
