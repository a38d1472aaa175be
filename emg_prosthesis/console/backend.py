"""What the console and its terminal version need of a running graph."""

from typing import Any, NamedTuple, Protocol

from emg_prosthesis.console.commands import Fields


class Answer(NamedTuple):
    success: bool
    message: str = ""
    #: The figures of a usability test.
    report: dict[str, Any] | None = None
    #: An action reached its goal, if only in part.
    changed: bool = False


class Backend(Protocol):
    """Used from one asyncio loop."""

    def watch(self, wanted: bool) -> None:
        """Start or stop listening to the graph's topics."""

    def snapshot(self) -> dict[str, Any]:
        """Return the state in named parts, ready for JSON. `trace` holds only what is new."""

    def profile(self) -> dict[str, Any] | None:
        """Return the part `profile` as it is at this moment, and not as of the last snapshot."""

    async def command(self, name: str, fields: Fields) -> Answer:
        """Carry out one of COMMANDS, and wait for its end."""

    def close(self) -> None:
        """Leave the graph."""
