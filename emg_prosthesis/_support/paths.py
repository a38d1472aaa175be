"""Where the package's files and the user's data are."""

import os
from pathlib import Path

from emg_prosthesis.errors import EmgError


def share_dir() -> Path:
    """The folder that holds config/, urdf/ and launch/, in a checkout or an installation."""
    here = Path(__file__).resolve()
    candidates = [here.parents[2], *(parent / "share/emg_prosthesis" for parent in here.parents)]
    for candidate in candidates:
        if (candidate / "config" / "joints.yaml").is_file():
            return candidate
    raise EmgError("The package's config folder is missing. Install emg_prosthesis again.")


def data_dir() -> Path:
    """The folder for profiles and test results."""
    base = os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share"
    return Path(base) / "emg_prosthesis"
