"""Putting an export into its folder without losing anything of the user's."""

from collections.abc import Mapping
from pathlib import Path

from emg_prosthesis._support.files import write_atomically
from emg_prosthesis.errors import EmgError

#: The maker sets pins and limits in this file, so a later export leaves it as it is.
_MAKERS_OWN = "wiring.h"
#: An export that is cut off lacks this file, and so cannot be built with parts of an older one.
_LAST = "src/emg_sizes.h"


def check_folder(folder: Path, force: bool) -> None:
    """Fail before any long work if the folder cannot or should not be written."""
    if folder.exists() and not folder.is_dir():
        raise EmgError(f"{folder} is a file. Give the name of a folder.")
    if folder.is_dir() and any(folder.iterdir()) and not force:
        raise EmgError(f"{folder} already has files. Choose another folder, or add --force.")


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write the files, and remove what an earlier export left that would not fit them."""
    try:
        for stale in (_LAST, "src/emg_spares.c", "predict"):
            (folder / stale).unlink(missing_ok=True)
        for path in sorted(files, key=_LAST.__eq__):
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            if path != _MAKERS_OWN or not (folder / path).exists():
                write_atomically(folder / path, files[path])
    except OSError as error:
        raise EmgError(f"Cannot write {folder}: {error.strerror}. Choose another.") from error
