"""The table of EMG sources, what each provides, and recording from one."""

import importlib
from dataclasses import dataclass
from typing import TYPE_CHECKING

from emg_prosthesis._support.exports import lazy_exports
from emg_prosthesis._support.plugins import load_plugin, plugins
from emg_prosthesis._support.settings import setting

if TYPE_CHECKING:
    from emg_prosthesis.sources.base import Block, Source, StreamInfo

__all__ = ["Block", "Source", "SourceSettings", "StreamInfo"]
__getattr__ = lazy_exports(__name__, dict.fromkeys(("Block", "Source", "StreamInfo"), "base"))

# Name: module and class. Each class takes a SourceSettings.
SOURCES = {
    "simulator": ("stand_ins.simulator", "SimulatorSource"),
    "replay": ("stand_ins.replay", "open_replay"),
    "serial": ("devices.serial", "SerialSource"),
    "bitalino": ("devices.bitalino", "BitalinoSource"),
    "chords": ("devices.chords", "ChordsSource"),
    "lsl": ("devices.lsl", "LslSource"),
    "brainflow": ("devices.brainflow", "BrainFlowSource"),
    "myo": ("devices.myo.source", "MyoSource"),
    "trigno": ("devices.trigno", "TrignoSource"),
    "mindrove": ("devices.mindrove", "MindRoveSource"),
}
DEVICE_SOURCES = tuple(
    name for name, (module, _) in SOURCES.items() if module.startswith("devices.")
)
_BANDS = ("myo", "mindrove")


@dataclass(frozen=True)
class SourceSettings:
    source: str = setting(
        "simulator",
        "Where the EMG comes from.",
        choices=tuple(dict.fromkeys([*SOURCES, *plugins("sources")])),
    )
    rate: float = setting(0.0, "Samples a second. 0 takes the source's own.", 0, 20_000)
    channels: str = setting("", "The channels to use, by name or number, with commas between.")
    file: str = setting("", "replay: the recording.")
    fallback_rate: float = setting(0.0, "replay, serial: the model's rate, to assume.", 0, 20_000)
    encoding: str = setting("", "replay: the code page of text that is not Unicode.")
    labels: str = setting("", "replay: a label map, such as 0=rest,1=open.")
    pattern: str = setting("", "replay: how the files in a folder are named.")
    layout: str = setting("", "replay: how the values are arranged, such as packed:8.")
    variable: str = setting("", "replay: the matrix or stream that holds the EMG.")
    loop: bool = setting(False, "replay: start again at the end.")
    follow: bool = setting(False, "replay: act as a wearer, playing the gesture that is asked for.")
    test_file: str = setting("", "replay: with follow, what to play when nothing is being learned.")
    script: str = setting("", "simulator: gesture:seconds steps to repeat, such as rest:1,open:2.")
    seed: int = setting(0, "simulator: seed of the noise.", 0, 2**31 - 1)
    channel_count: int = setting(8, "simulator: the number of electrodes.", 1, 256)
    mains: float = setting(50.0, "The mains frequency in Hz.", choices=(50.0, 60.0))
    port: str = setting("", "A device's serial port, its address, or the name of its stream.")
    baud: int = setting(0, "serial, chords: the port's speed. 0 finds it.", 0, 4_000_000)
    signal: str = setting(
        "auto",
        "Whether a device gives raw EMG or an envelope.",
        choices=("auto", "raw", "envelope"),
    )
    board: str = setting("", "brainflow: the board's name or number, such as cyton.")


def is_band(source: str, channels: str) -> bool:
    """Whether the electrodes are evenly spaced around the arm. Chosen channels may not be."""
    return source in _BANDS and not channels


def open_source(settings: SourceSettings) -> "Source":
    if settings.source not in SOURCES:
        return load_plugin("sources", settings.source)(settings)
    module, name = SOURCES[settings.source]
    return getattr(importlib.import_module(f"{__name__}.{module}"), name)(settings)
