"""Reading and writing small files so that nothing is lost."""

import os
from pathlib import Path

from emg_prosthesis.errors import EmgError

#: How a model file starts. The readers of recordings know it too, to tell a user of a mix-up.
MODEL_MAGIC = b"emg_prosthesis model"


def refuse_overwrite(path: Path, force: bool) -> None:
    """Fail before any long work if `path` cannot or should not be written."""
    if path.is_dir():
        raise EmgError(f"{path} is a folder. Give the name of a file.")
    if path.exists() and not force:
        raise EmgError(f"{path} already exists. Choose another name, or add --force to replace it.")
    if not path.parent.is_dir():
        raise EmgError(f"The folder {path.parent} does not exist. Create it first.")


def write_atomically(path: Path, data: bytes) -> None:
    """After a kill or a power cut, `path` holds either the old bytes or the new ones."""
    partial = path.with_name(f".{os.urandom(6).hex()}.partial")
    try:
        with partial.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        raise EmgError(
            f"Cannot write {path}: {error.strerror}. Check the folder and the free space."
        ) from error
    finally:
        partial.unlink(missing_ok=True)


def make_private_folder(folder: Path) -> None:
    """Make a folder, and any above it, that only this user can open."""
    try:
        for missing in [path for path in (folder, *folder.parents) if not path.is_dir()][::-1]:
            missing.mkdir(mode=0o700, exist_ok=True)
    except OSError as error:
        raise EmgError(
            f"Cannot make the folder {folder}: {error.strerror}. "
            "Check the free space, or set XDG_DATA_HOME."
        ) from error
