"""Serves the web console."""

import threading
from dataclasses import dataclass
from typing import Any

from emg_prosthesis._support.settings import setting
from emg_prosthesis.console.backend import Backend
from emg_prosthesis.console.web.access import PortInUseError
from emg_prosthesis.console.web.server import ConsoleServer
from emg_prosthesis.nodes.common.base import ERROR, OK, Health, ProsthesisNode

RETRY_SECONDS = 2.0


@dataclass(frozen=True)
class ConsoleSettings:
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
        self._settings = given = self.read_settings(ConsoleSettings)
        self._server: ConsoleServer | None = None
        self._port, self._problem = given.port, ""
        self._keep_serving()
        self.create_timer(RETRY_SECONDS, self._keep_serving, clock=self._steady_clock)

    def _keep_serving(self) -> None:
        """Start a server if there is none that works. A busy port costs only the console."""
        if self._server and not self._server.problem:
            return
        self.close()
        given, is_first = self._settings, self._server is None
        try:
            server = ConsoleServer(given.host, self._port, given.token, given.side, self._connect)
        except PortInUseError as error:
            if is_first and (given.open_browser or given.open_setup):  # the page is the point
                raise
            self._problem = str(error)
            self.report_health()
            return
        self._server, self._port, self._problem = server, server.port, ""
        server.start()
        # A page that is open finds the console again by itself.
        self.keep_for_restart(port=server.port, open_browser=False)
        advice = ", with /?token= and its token" if given.token else ""
        self.get_logger().info(f"The console is at {server.address}{advice}")
        if given.open_browser and is_first:
            link = f"{server.address}/?token={given.token}" if given.token else server.address
            threading.Thread(target=_open_browser, args=(link,), daemon=True).start()

    def _connect(self) -> Backend:
        from emg_prosthesis.bringup.saved_setup import SavedSetup
        from emg_prosthesis.console.setup.wizard import Wizard
        from emg_prosthesis.nodes.client.graph_client import GraphClient

        given, namespace = self._settings, self.get_namespace()
        ports = [port.strip() for port in given.ports.split(",") if port.strip()]
        graph = GraphClient(self.get_name(), namespace, given.prefix)
        return Wizard(
            graph,
            SavedSetup(namespace),
            ports,
            given.open_setup,
            lambda is_open: self.keep_for_restart(open_setup=is_open),
        )

    def health(self) -> Health:
        server = self._server
        problem = self._problem or (server.problem if server else "")
        values = {"address": server.address if server else ""}
        return ERROR if problem else OK, problem or "running", values

    def close(self) -> None:
        if self._server:
            self._server.close()


def _open_browser(link: str) -> None:
    import os
    import sys
    import webbrowser

    # With no screen, a text browser would take over the terminal.
    if sys.platform != "linux" or any(map(os.getenv, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))):
        webbrowser.open(link)


NODE = Console
