"""What every EMG source provides."""

from abc import ABC, abstractmethod

from emg_prosthesis.recordings.guided.prompts import Prompt
from emg_prosthesis.signal.stream import Block, StreamInfo


class Source(ABC):
    """A source never blocks: it is polled, with the time in seconds on a steady clock."""

    #: None until the source knows what it carries.
    info: StreamInfo | None = None
    #: What is wrong now and how to mend it. Empty when all is well.
    problem: str = ""
    #: What was assumed on connecting, such as a column left out. No fault, but to be said once.
    notes: tuple[str, ...] = ()
    #: A source that makes its own signal can wait for a listener, and has no backlog to drop.
    paced: bool = False
    #: Nothing more will come.
    finished: bool = False

    @abstractmethod
    def read(self, now: float) -> list[Block]:
        """What has arrived since the last call."""

    def follow(self, prompt: Prompt, now: float) -> None:  # noqa: B027
        """Stand-ins for a wearer do as the prompt asks. A person needs no help."""

    def perform(self, gesture: str, now: float) -> None:  # noqa: B027
        """Stand-ins for a wearer make this gesture until told otherwise."""

    def close(self) -> None:  # noqa: B027
        """Let go of the device."""
