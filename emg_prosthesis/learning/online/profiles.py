"""Named profiles: a folder each, with a model, its calibrations, and the models before it."""

import secrets
import shutil
import time
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import count, islice
from pathlib import Path

from emg_prosthesis._support.files import write_atomically
from emg_prosthesis._support.paths import data_dir
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.model_file import load_model, save_model
from emg_prosthesis.learning.online.profile_file import (
    MODEL,
    PROGRESS,
    packed_profile,
    unpacked_profile,
)
from emg_prosthesis.learning.online.progress import Key, add_progress, erase_progress, read_progress
from emg_prosthesis.recordings import Recording, write_recording

#: Never loaded unasked, because it knows only the simulator.
DEMO = "demo"
_UNDO, _DELETED = "undo", ".deleted"
UNDO_DEPTH = 10
_MAX_NAME_LENGTH = 60
# Seconds after which a half-written file cannot belong to a program that is still running.
_ABANDONED = 60.0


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
    """Each `hand` remembers which profile it used last, unless `remembering` is off."""

    def __init__(self, hand: str = "", remembering: bool = True) -> None:
        self._remembering = remembering
        self.folder = data_dir() / "profiles"
        self.default = hand.strip("/").replace("/", "_")[:_MAX_NAME_LENGTH] or "default"
        self._marker = self.folder / f".last-{self.default}"

    def names(self) -> list[str]:
        return _names_in(self.folder)

    def last_change(self) -> int:
        """A number that changes when a profile comes or goes."""
        try:
            return self.folder.stat().st_mtime_ns
        except OSError:
            return 0

    def deleted(self) -> list[str]:
        return _names_in(self.folder / _DELETED)

    def last(self) -> str:
        try:
            return profile_name(self._marker.read_text(encoding="utf-8"))
        except (OSError, ValueError):
            return self.default

    def unused_name(self, wish: str) -> str:
        """`wish`, or else with a number added. The name may have progress, but has no model."""
        return next(n for n in self._numbered(wish) if not (self._folder(n) / MODEL).exists())

    def newest_like(self, wish: str) -> str:
        """Of the profiles that `unused_name` has named after `wish`: the last one saved, or ""."""
        stored = set(self.names())
        names = stored.intersection(islice(self._numbered(wish), len(stored) + 1))
        return max(names, key=lambda name: (self._folder(name) / MODEL).stat().st_mtime, default="")

    def load(self, name: str) -> Model | None:
        """None for a profile that does not exist yet."""
        path = self._folder(name) / MODEL
        return load_model(path) if path.exists() else None

    def save(self, name: str, model: Model, recording: Recording | None = None) -> None:
        folder = self._folder(name)
        _make(folder)
        save_model(model, folder / MODEL)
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
        kept[-1].replace(self._folder(name) / MODEL)
        return model

    def copy(self, name: str, to: str, model: Model) -> None:
        """Store `model` under another name, with this profile's steps of undo."""
        _make(self._folder(to))
        save_model(model, self._folder(to) / MODEL)
        for path in self._undo_files(name) if name != to else ():
            _make(self._folder(to) / _UNDO)
            write_atomically(self._folder(to) / _UNDO / path.name, path.read_bytes())

    def _undo_files(self, name: str) -> list[Path]:
        """The oldest comes first."""
        return sorted((self._folder(name) / _UNDO).glob("[0-9]" * 8 + ".emg"))

    def remember(self, name: str) -> None:
        if self._remembering and name not in (DEMO, self.last()):
            _make(self.folder)
            write_atomically(self._marker, name.encode())

    def rename(self, name: str, to: str) -> None:
        self.check_free(to)
        self._stored(name).rename(self._folder(to))
        markers = {
            path for path in self.folder.glob(".last-*") if path.read_bytes() == name.encode()
        }
        # A hand that has only ever used its default profile has no marker yet.
        for marker in markers | ({self._marker} if self.last() == name else set()):
            write_atomically(marker, to.encode())

    def check_free(self, name: str) -> None:
        if self._folder(name).exists():
            raise EmgError(f"The profile {name} exists already. Choose another name.")

    def delete(self, name: str) -> None:
        """The folder is only moved aside, so that it can be restored."""
        folder = self._stored(name)
        _make(self.folder / _DELETED)
        folder.rename(self._free_folder(name, self.folder / _DELETED))

    def restore(self, name: str) -> str:
        """Returns its name, which gets a number if another profile has taken it."""
        if name not in self.deleted():
            raise EmgError(f"No deleted profile is called {name}.")
        return (self.folder / _DELETED / name).rename(self._free_folder(name, self.folder)).name

    def erase_deleted(self) -> None:
        with suppress(FileNotFoundError):
            shutil.rmtree(self.folder / _DELETED)

    def export(self, name: str) -> bytes:
        return packed_profile(self._stored(name))

    def take_in(self, wish: str, data: bytes) -> str:
        """Store an exported profile whole or not at all, and beside the others. Gives its name."""
        files, partial = unpacked_profile(data), self.folder / f".{secrets.token_hex(6)}.partial"
        _make(partial)
        try:
            for name, content in files.items():
                write_atomically(partial / name, content)
            return partial.rename(self._free_folder(wish, self.folder)).name
        finally:
            shutil.rmtree(partial, ignore_errors=True)

    def progress(self, name: str) -> dict[Key, float]:
        return read_progress(self._folder(name) / PROGRESS)

    def add_progress(self, name: str, new: Mapping[Key, float]) -> None:
        _make(self._folder(name))
        add_progress(self._folder(name) / PROGRESS, new)

    def erase_progress(self, name: str) -> None:
        erase_progress(self._folder(name) / PROGRESS)

    def sweep(self) -> None:
        """Remove what a kill or a power cut left half written, anywhere in the user's data."""
        for path in list(self.folder.parent.rglob(".*.partial")):
            with suppress(OSError):
                if time.time() - path.stat().st_mtime > _ABANDONED:
                    shutil.rmtree(path) if path.is_dir() else path.unlink()

    def _numbered(self, wish: str) -> Iterator[str]:
        try:
            wish = profile_name(wish[: _MAX_NAME_LENGTH - 5])
        except EmgError:
            wish = self.default
        return (wish if number == 1 else f"{wish}-{number}" for number in count(1))

    def _free_folder(self, wish: str, parent: Path) -> Path:
        return next(parent / name for name in self._numbered(wish) if not (parent / name).exists())

    def _stored(self, name: str) -> Path:
        if not (self._folder(name) / MODEL).exists():
            raise EmgError(f"There is no profile {name}. A profile is stored once it has a model.")
        return self._folder(name)

    def _folder(self, name: str) -> Path:
        return self.folder / profile_name(name)


def _names_in(folder: Path) -> list[str]:
    return sorted(path.parent.name for path in folder.glob(f"[!.]*/{MODEL}"))


def _make(folder: Path) -> None:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise EmgError(
            f"Cannot make the folder {folder}: {error.strerror}. "
            "Check the free space, or set XDG_DATA_HOME."
        ) from error
