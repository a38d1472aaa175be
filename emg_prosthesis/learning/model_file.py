"""The model file: a first line, JSON, the arrays' bytes, and a SHA-256 of all that.

The wearer's later choices go in a small file beside it, so that a setting rewrites no megabytes.
That file names the model's checksum, and counts for no other model.
"""

import hashlib
import json
import os
import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from emg_prosthesis._support.files import MODEL_MAGIC, write_atomically
from emg_prosthesis._support.loading import MOST_BYTES, parse_json, read_bounded
from emg_prosthesis.choices import Choices
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.model import Model
from emg_prosthesis.learning.packing import pack, unpack, unpacked_bytes
from emg_prosthesis.learning.presets import find_preset

# A field that a later format added has a default that means what the earlier formats did.
FORMAT_VERSION = 3
MAX_BYTES = 512 * 2**20
_DIGEST_BYTES = 32
# Names are stored once and unpacked for each window, so a model is larger in memory.
_MOST_GROWTH = 20
MALFORMED = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, RecursionError)


class DamagedModel(EmgError):
    """The file is not a whole model, so no release could read it."""


class DamagedChoices(EmgError):
    """The model is whole, but the file of later choices beside it cannot be read."""


def save_model(model: Model, path: str | os.PathLike[str]) -> None:
    """Write atomically, replacing what is there."""
    write_atomically(Path(path), model_bytes(model))
    save_choices(None, Path(path))


def save_choices(choices: Choices | None, model_path: Path) -> None:
    """Store choices that replace those in a model file. None goes back to the file's own."""
    if choices is None:
        return choices_path(model_path).unlink(missing_ok=True)
    with model_path.open("rb") as file:
        file.seek(-_DIGEST_BYTES, os.SEEK_END)
        content = {"format": FORMAT_VERSION, "model": file.read().hex()}
    text = json.dumps({**content, "choices": pack(choices, bytearray())})
    write_atomically(choices_path(model_path), text.encode())


def choices_path(model_path: Path) -> Path:
    return model_path.with_name(f"{model_path.name}.choices")


def choices_from(stored: Any) -> Choices:
    try:
        return unpack(Choices, dict(stored), memoryview(b""))
    except MALFORMED as error:
        raise EmgError(f"they are not settings that this version knows ({error})") from error


def load_model(path: str | os.PathLike[str]) -> Model:
    file = Path(path).expanduser()
    try:
        if file.stat().st_size > MAX_BYTES or not file.is_file():
            raise EmgError(
                f"{file} is not a model, which is one file of at most {MAX_BYTES >> 20} MB. "
                "Give the file that `emg-prosthesis train` wrote."
            )
        data = file.read_bytes()
        return _with_later_choices(parse_model(data, str(file)), data, choices_path(file))
    except OSError as error:
        raise EmgError(
            f"Cannot read the model {file}: {error.strerror}. "
            "Check the path, or make one with `emg-prosthesis train`."
        ) from error


def _with_later_choices(model: Model, data: bytes, path: Path) -> Model:
    if not path.exists():
        return model
    try:
        later = parse_json(read_bounded(path))
        if later.get("model") != data[-_DIGEST_BYTES:].hex():
            return model
        return replace(model, choices=choices_from(later.get("choices")))
    except ValueError as error:
        raise DamagedChoices(
            f"The settings in {path} cannot be used: {error}. Remove that file to go on without."
        ) from error


@cache
def load_starting_model(path: str) -> Model:
    """The model that a graph starts from, parsed once for all the nodes of a process."""
    return load_model(path)


def is_model_file(path: str | os.PathLike[str]) -> bool:
    if not Path(path).is_file():
        return False
    with Path(path).open("rb") as file:
        return file.read(len(MODEL_MAGIC)) == MODEL_MAGIC


def model_bytes(model: Model) -> bytes:
    arrays = bytearray()
    header = json.dumps(pack(model, arrays), separators=(",", ":")).encode()
    content = b"%s %d\n%s\n%s" % (MODEL_MAGIC, FORMAT_VERSION, header, arrays)
    return content + hashlib.sha256(content).digest()


def parse_model(data: bytes, name: str) -> Model:
    first_line = re.match(MODEL_MAGIC + rb" (\d{1,9})\r?\n", data)
    if first_line is None:
        raise DamagedModel(
            f"{name} is not a model, or is damaged. Give a file that `emg-prosthesis train` wrote."
        )
    if (version := int(first_line[1])) > FORMAT_VERSION:
        raise EmgError(
            f"{name} is a model of format {version}, from a newer emg_prosthesis. This one reads "
            f"up to format {FORMAT_VERSION}, so upgrade it."
        )
    damaged = DamagedModel(
        f"The model {name} is damaged. Restore it from a copy, or train it again."
    )
    content = memoryview(data)[:-_DIGEST_BYTES]
    if hashlib.sha256(content).digest() != data[-_DIGEST_BYTES:]:
        raise damaged
    try:
        start = first_line.end()
        header_line = data[start : start + MOST_BYTES + 1].partition(b"\n")[0]
        try:
            header, arrays = parse_json(header_line), content[start + len(header_line) + 1 :]
        except EmgError as error:
            raise EmgError(f"Its header is too large: {error}.") from error
        if unpacked_bytes(header) > _MOST_GROWTH * len(data):
            raise ValueError("size")
        if version < 3:
            header = _split_into_parts(header)
        kind = find_preset(header["setup"]["preset"]).recognizer
        recognizer = unpack(kind, header["recognizer"], arrays)
        model = replace(
            unpack(Model, {**header, "recognizer": None}, arrays), recognizer=recognizer
        )
        _try_out(model)
    except EmgError as error:
        raise EmgError(f"The model {name} cannot be used here. {error}") from error
    except MALFORMED as error:
        raise damaged from error
    return model


def _split_into_parts(header: dict[str, Any]) -> dict[str, Any]:
    """Bring formats 1 and 2 up to date: they kept the memory and the choices among the rest."""
    setup = header["setup"]
    remembered = [name for name in ("examples", "earlier", "ignored", "review") if name in header]
    memory = {name: header.pop(name) for name in remembered}
    chosen = {name: setup.pop(name) for name in ("sensitivity", "keep_up") if name in setup}
    return {**header, "memory": memory, "choices": {**setup.pop("personal", {}), **chosen}}


def _try_out(model: Model) -> None:
    """Parts that do not fit together must fail here, and not while the hand is in use."""
    count, size = len(model.gestures), len(model.recipe.layout)
    fits = model.recognizer.recognise(np.zeros((1, size)))[0].shape == (1, count)
    if model.thresholds is not None:
        fits &= model.thresholds.effort_weights.shape == (count, model.recipe.channels)
        scores = model.thresholds.mistaken_below
        fits &= scores is None or scores.shape == (count,)
    memory = model.memory
    for kept in filter(None, (memory.examples, memory.ignored, *memory.earlier)):
        fits &= kept.values.shape == (len(kept), size) and len(kept.levels) == len(kept)
    if not fits:
        raise ValueError("shapes")
