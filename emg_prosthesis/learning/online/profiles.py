"""Named profiles: a folder each, with a model, its calibrations, and the models before it."""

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
_UNDO = "undo"
UNDO_DEPTH = 10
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

    def keep_for_undo(self, name: str, model: Model) -> None:
        folder, kept = self._folder(name) / _UNDO, self._undo_files(name)
        _make(folder.parent)
        _make(folder)
        save_model(model, folder / f"{int(kept[-1].stem) + 1 if kept else 1:08}.emg")
        for path in kept[: 1 - UNDO_DEPTH]:
            path.unlink(missing_ok=True)

    def can_undo(self, name: str) -> bool:
        return bool(self._undo_files(name))

    def undo(self, name: str) -> Model:
        """Make the model from before the last change the profile's own again."""
        if not (kept := self._undo_files(name)):
            raise EmgError("There is nothing to undo.")
        try:
            model = load_model(kept[-1])
        except EmgError as error:
            kept[-1].replace(kept[-1].with_suffix(".damaged"))
            raise EmgError(f"{error} Undo again to go further back.") from error
        kept[-1].replace(self._folder(name) / _MODEL)
        return model

    def copy_undo(self, name: str, to: str) -> None:
        for path in self._undo_files(name) if name != to else ():
            _make(self._folder(to) / _UNDO)
            write_atomically(self._folder(to) / _UNDO / path.name, path.read_bytes())

    def _undo_files(self, name: str) -> list[Path]:
        """The oldest comes first."""
        return sorted((self._folder(name) / _UNDO).glob("[0-9]" * 8 + ".emg"))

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
