"""Who may reach the console: which address it binds, and which requests it answers."""

import errno
import hashlib
import hmac
import ipaddress
import re
import socket

from emg_prosthesis.errors import EmgError

_TOKEN = re.compile(r"[\w.~-]{8,200}", re.ASCII)
_HOST_HEADER = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9._-]+))(?::\d{1,5})?")


class PortInUseError(EmgError):
    """Another program has the console's port, and may yet give it up."""


def listen(host: str, port: int, token: str) -> socket.socket:
    """A listening socket. Any address but loopback needs a token."""
    if token and not _TOKEN.fullmatch(token):
        raise EmgError(
            "The console's token is too short or has other characters than a link can carry. "
            "Use 8 to 200 letters, digits and - _ . ~"
        )
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError) as error:
        raise EmgError(
            f"The console's host {host!r} is not an address. "
            "Give one of this computer's, or 0.0.0.0 for all of them."
        ) from error
    family, *_, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
    if not token and not _is_loopback(str(address[0])):
        raise EmgError(
            f"On {host}, others on the network could see the EMG and move the hand. "
            "Set a secret with --console-token."
        )
    try:
        return socket.create_server(address, family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise PortInUseError(
                f"The console's port {port} is in use, perhaps by another emg-prosthesis. "
                "End that, choose another with --console-port, or add --no-console."
            ) from error
        raise EmgError(
            f"The console cannot listen on {host}, port {port}: {error.strerror}. "
            "Check --console-host and --console-port."
        ) from error


def page_address(listener: socket.socket) -> str:
    """The address at which this computer's own browser finds the page."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


class Access:
    def __init__(self, host: str, token: str) -> None:
        self._token = token
        self._names = {"localhost", host.lower()}
        if token:
            machine = socket.gethostname().lower()
            self._names |= {machine, f"{machine.partition('.')[0]}.local"}
        #: What a browser keeps in place of the token, or "" if there is none.
        self.cookie = hashlib.sha256(token.encode()).hexdigest() if token else ""

    def is_own(self, host_header: str, origin: str | None, reached: str) -> bool:
        """False for another site's page, even if its name has been pointed at this computer.

        `reached` is the local address on which the request came in.
        """
        if not (match := _HOST_HEADER.fullmatch(host_header.lower())):
            return False
        name = match[1] or match[2]
        if not (name in self._names or name == reached or _is_loopback(name)):
            return False
        return origin is None or origin.lower() in (f"http://{match[0]}", f"https://{match[0]}")

    def admits(self, token: str, cookie: str) -> bool:
        return not self._token or _same(token, self._token) or _same(cookie, self.cookie)


def _same(given: str, secret: str) -> bool:
    return given.isascii() and hmac.compare_digest(given, secret)


def _is_loopback(name: str) -> bool:
    try:
        return ipaddress.ip_address(name).is_loopback
    except ValueError:
        return False
