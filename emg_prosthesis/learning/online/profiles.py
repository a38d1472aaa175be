"""Named profiles: a folder each, with a model and the recordings that it was calibrated on."""

import time
import unicodedata
from itertools import count
from pathlib import Path

from emg_prosthesis._support.files import write_atomically
from emg_prosthesis._support.paths import data_dir
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.model_file import load_model, save_model
from emg_prosthesis.recordings import Recording, write_recording

#: Never loaded unasked, because it knows only the simulator.
DEMO = "demo"
_MODEL = "model.emg"
_MAX_NAME_LENGTH = 60


def profile_name(text: str) -> str:
    name = unicodedata.normalize("NFC", text).strip()
    plain = name.isprintable() and not name.startswith(".") and not set(name) & set("/\\")
    if not (plain and 0 < len(name) <= _MAX_NAME_LENGTH):
        raise EmgError(
            f"{text[:80]!r} cannot be a profile's name. Use 1 to {_MAX_NAME_LENGTH} printable "
            "characters, with no slash and no dot at the start."
        )
    return name


class Profiles:
    """Each `hand` remembers which profile it used last."""

    def __init__(self, hand: str = "") -> None:
        self.folder = data_dir() / "profiles"
        self.default = hand.strip("/").replace("/", "_")[:_MAX_NAME_LENGTH] or "default"
        self._marker = self.folder / f".last-{self.default}"

    def names(self) -> list[str]:
        return sorted(path.parent.name for path in self.folder.glob(f"[!.]*/{_MODEL}"))

    def last(self) -> str:
        try:
            return profile_name(self._marker.read_text(encoding="utf-8"))
        except (OSError, ValueError):
            return self.default

    def unused_name(self, wish: str) -> str:
        try:
            wish = profile_name(wish[: _MAX_NAME_LENGTH - 5])
        except EmgError:
            wish = self.default
        names = (wish if number == 1 else f"{wish}-{number}" for number in count(1))
        return next(name for name in names if not self._folder(name).exists())

    def load(self, name: str) -> Model | None:
        """None for a profile that does not exist yet."""
        path = self._folder(name) / _MODEL
        return load_model(path) if path.exists() else None

    def save(self, name: str, model: Model, recording: Recording | None = None) -> None:
        folder = self._folder(name)
        _make(folder)
        save_model(model, folder / _MODEL)
        self.remember(name)
        if recording is not None:
            stem = time.strftime("calibration-%Y%m%d-%H%M%S")
            paths = (folder / f"{stem}{'' if n == 1 else f'-{n}'}.csv" for n in count(1))
            write_recording(next(path for path in paths if not path.exists()), recording)

    def remember(self, name: str) -> None:
        if name not in (DEMO, self.last()):
            _make(self.folder)
            write_atomically(self._marker, name.encode())

    def _folder(self, name: str) -> Path:
        return self.folder / profile_name(name)


def _make(folder: Path) -> None:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise EmgError(
            f"Cannot make the folder {folder}: {error.strerror}. "
            "Check the free space, or set XDG_DATA_HOME."
        ) from error
