"""What the wearer is asked to do. The fields are those of the Prompt message."""

from dataclasses import dataclass

from emg_prosthesis.gestures import REST

IDLE, RELAX, READY, HOLD = "idle", "relax", "ready", "hold"


@dataclass(frozen=True)
class Prompt:
    phase: str = IDLE
    gesture: str = REST
    effort: float = 0.0
    seconds_left: float = 0.0
    text: str = ""
    recording: bool = False
    teaching: bool = False
    demonstrate: bool = False
    trial: int = 0
