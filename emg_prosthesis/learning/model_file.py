"""The model file: a first line, JSON, the arrays' bytes, and a SHA-256 of all that."""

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


def save_model(model: Model, path: str | os.PathLike[str]) -> None:
    """Write atomically, replacing what is there."""
    write_atomically(Path(path), model_bytes(model))


def load_model(path: str | os.PathLike[str]) -> Model:
    file = Path(path).expanduser()
    try:
        if file.stat().st_size > MAX_BYTES or not file.is_file():
            raise EmgError(
                f"{file} is not a model, which is one file of at most {MAX_BYTES >> 20} MB. "
                "Give the file that `emg-prosthesis train` wrote."
            )
        return parse_model(file.read_bytes(), str(file))
    except OSError as error:
        raise EmgError(
            f"Cannot read the model {file}: {error.strerror}. "
            "Check the path, or make one with `emg-prosthesis train`."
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
        raise EmgError(
            f"{name} is not a model, or is damaged. Give a file that `emg-prosthesis train` wrote."
        )
    if (version := int(first_line[1])) > FORMAT_VERSION:
        raise EmgError(
            f"{name} is a model of format {version}, from a newer emg_prosthesis. This one reads "
            f"up to format {FORMAT_VERSION}, so upgrade it."
        )
    damaged = EmgError(f"The model {name} is damaged. Restore it from a copy, or train it again.")
    content = memoryview(data)[:-_DIGEST_BYTES]
    if hashlib.sha256(content).digest() != data[-_DIGEST_BYTES:]:
        raise damaged
    try:
        end = data.index(b"\n", first_line.end())
        header, arrays = json.loads(data[first_line.end() : end]), content[end + 1 :]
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
        raise EmgError(f"The model {name} cannot be used by this version. {error}") from error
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
    if not fits:
        raise ValueError("shapes")
