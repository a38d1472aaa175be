"""A profile as one zip file. A file that comes in is trusted in nothing, not even in its names."""

import io
import re
import zipfile
import zlib
from pathlib import Path

from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.coaching.patterns import rules_in_electrodes
from emg_prosthesis.learning.coaching.verdicts import verdicts
from emg_prosthesis.learning.model_file import MALFORMED, load_model, model_bytes, parse_model
from emg_prosthesis.learning.online.profiles.progress import (
    MAX_BYTES,
    MOST_LINES,
    parse_progress,
    progress_text,
)

MODEL, PROGRESS = "model.emg", "progress.csv"
_CALIBRATION = re.compile(r"calibration-\d{8}-\d{6}(-\d{1,4})?\.csv", re.ASCII)
MAX_FILE_BYTES, MAX_UNPACKED_BYTES = 16 * 2**20, 48 * 2**20
_MOST_MEMBERS = 3
# How each entry of a zip's directory begins. Packed data can hold these bytes too, by chance.
_ENTRY, _MOST_ENTRIES = b"PK\x01\x02", 100
_ADVICE = "Choose a file that Export made."


def packed_profile(folder: Path) -> bytes:
    """The model, the progress, and the newest calibration's signal if there is room for it."""
    recorded = sorted(path for path in folder.iterdir() if _CALIBRATION.fullmatch(path.name))
    needed = [path for path in (folder / MODEL, folder / PROGRESS) if path.exists()]
    for paths in (needed + recorded[-1:], needed):
        if sum(path.stat().st_size for path in paths) <= MAX_UNPACKED_BYTES:
            data = io.BytesIO()
            with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as file:
                for path in paths:
                    if path.name == MODEL:  # with the wearer's newest choices inside it
                        file.writestr(MODEL, model_bytes(load_model(path)))
                    else:
                        file.write(path, path.name)
            if data.tell() <= MAX_FILE_BYTES:
                return data.getvalue()
    raise EmgError(f"This profile is too large for one file. Copy the folder {folder} instead.")


def unpacked_profile(data: bytes) -> dict[str, bytes]:
    """The files of a profile by their names, once each has been checked."""
    if len(data) > MAX_FILE_BYTES:
        raise EmgError(f"A profile's file has at most {MAX_FILE_BYTES >> 20} MB. {_ADVICE}")
    if data.count(_ENTRY) > _MOST_ENTRIES:
        raise EmgError(f"That file holds other things than a profile. {_ADVICE}")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as file:
            _check_members(file.infolist())
            files = {member.filename: _read(file, member) for member in file.infolist()}
    except EmgError:
        raise
    except (zipfile.BadZipFile, zlib.error, OSError, ValueError, EOFError, RuntimeError) as error:
        raise EmgError(f"That file is not a profile, or it is damaged. {_ADVICE}") from error
    _check_model(files[MODEL])
    if PROGRESS in files:
        text = files[PROGRESS]
        if len(text) > MAX_BYTES or max(map(text.count, b"\r\n")) > MOST_LINES:
            limits = f"{MOST_LINES:,} lines or {MAX_BYTES >> 20} MB"
            raise EmgError(f"That file's progress has more than {limits}. {_ADVICE}")
        rows = parse_progress(text.decode(errors="replace"))
        files[PROGRESS] = progress_text(rows).encode()
    return files


def _check_members(members: list[zipfile.ZipInfo]) -> None:
    names = [member.filename for member in members]
    known = all(name in (MODEL, PROGRESS) or _CALIBRATION.fullmatch(name) for name in names)
    plain = all(m.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members)
    if not (known and plain and MODEL in names and len(set(names)) == len(names) <= _MOST_MEMBERS):
        raise EmgError(f"That file holds other things than a profile. {_ADVICE}")
    if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
        raise EmgError(f"That file unpacks to more than {MAX_UNPACKED_BYTES >> 20} MB. {_ADVICE}")


def _check_model(data: bytes) -> None:
    """Beyond what any load checks, it must survive what the trainer first does with a model."""
    model = parse_model(data, "in that file")
    try:
        model.recognizer.rules(model.gestures)
        rules_in_electrodes(model)
        verdicts(model)
    except MALFORMED as error:
        raise EmgError(f"The model in that file is damaged. {_ADVICE}") from error


def _read(file: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """No more is unpacked than the member declares, whatever its data hold."""
    with file.open(member) as stream:
        return stream.read(member.file_size + 1)
