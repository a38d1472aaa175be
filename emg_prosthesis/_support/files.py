"""Reading and writing small files so that nothing is lost."""

import os
import secrets
from pathlib import Path
from typing import Any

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
    partial = path.with_name(f".{secrets.token_hex(6)}.partial")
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


def read_yaml(path: Path, what: str) -> dict[Any, Any]:
    """The mapping in a YAML file. `what` names the file's role in errors."""
    import yaml

    try:
        content = yaml.safe_load(path.read_bytes())
    except OSError as error:
        raise EmgError(
            f"Cannot read the {what} {path}: {error.strerror}. Check the path."
        ) from error
    except yaml.YAMLError as error:
        detail = " ".join(str(error).split())[:200]
        raise EmgError(f"The {what} {path} is not valid YAML: {detail}") from error
    if not isinstance(content, dict):
        raise EmgError(f"The {what} {path} must hold 'key: value' lines. Compare it with config/.")
    return content
