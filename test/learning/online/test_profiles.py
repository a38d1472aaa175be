"""Renaming, deleting, restoring, exporting and importing profiles."""

import hashlib
import io
import json
import os
import tracemalloc
import zipfile
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning.model_file import model_bytes
from emg_prosthesis.learning.online.profiles import Profiles
from emg_prosthesis.learning.online.profiles.archive import MAX_UNPACKED_BYTES, unpacked_profile
from emg_prosthesis.learning.training import train
from emg_prosthesis.sources.stand_ins.simulator import simulated_recording

USED = {("2027-01-14", "uses", "close"): 3.0}


@cache
def small_model():
    return train(simulated_recording(("rest", "close")), "lda")


@pytest.fixture
def profiles():
    profiles = Profiles()
    profiles.save("anna", small_model())
    profiles.add_progress("anna", USED)
    return profiles


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as file:
        for name, content in files.items():
            file.writestr(name, content)
    return data.getvalue()


def test_a_renamed_profile_is_still_the_last_one_of_every_hand(profiles):
    Profiles("/left").remember("anna")
    profiles.rename("anna", "Zoë")
    assert profiles.names() == [profiles.last()] == [Profiles("/left").last()] == ["Zoë"]
    profiles.save("ben", small_model())
    with pytest.raises(EmgError, match="exists already"):
        profiles.rename("ben", "Zoë")


def test_the_default_profile_is_found_under_its_new_name():
    Profiles().save("default", small_model())
    Profiles().rename("default", "anna")
    assert Profiles().last() == "anna"


def test_deleting_and_restoring_never_overwrite(profiles):
    profiles.delete("anna")
    profiles.save("anna", small_model())
    profiles.delete("anna")
    assert (profiles.names(), profiles.deleted()) == ([], ["anna", "anna-2"])
    profiles.save("anna", small_model())
    assert profiles.progress(profiles.restore("anna")) == USED
    assert profiles.names() == ["anna", "anna-2"]
    profiles.erase_deleted()
    with pytest.raises(EmgError, match="No deleted profile"):
        profiles.restore("anna-2")


def test_a_long_name_comes_back_whole(profiles):
    profiles.rename("anna", name := "a" * 60)
    profiles.delete(name)
    assert profiles.restore(name) == name


def test_an_export_comes_back_whole_beside_the_original(profiles):
    (profiles.folder / "anna" / "calibration-20270114-093000.csv").write_text("emg1\n1\n")
    assert profiles.take_in("anna", profiles.export("anna")) == "anna-2"
    old, new = (
        {p.name: p.read_bytes() for p in (profiles.folder / n).iterdir()} for n in profiles.names()
    )
    assert old == new and len(new) == 3
    assert profiles.take_in("../elsewhere", profiles.export("anna")) == "default"
    assert profiles.last() == "anna"


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"../model.emg": b""}, "other things"),
        ({"/model.emg": b""}, "other things"),
        ({"setup.yaml": b"hand: arduino"}, "other things"),
        ({"calibration-20270114-093000.csv/../x": b""}, "other things"),
        ({"model.emg": b"cos\nsystem\n"}, "not a model"),
        ({"progress.csv": None}, "unpacks to more"),
    ],
)
def test_a_bad_import_leaves_nothing_behind(profiles, files, words):
    files = {
        name: bytes(MAX_UNPACKED_BYTES) if data is None else data for name, data in files.items()
    }
    before = sorted(profiles.folder.parent.rglob("*"))
    with pytest.raises(EmgError, match=words):
        profiles.take_in("new", zipped({"model.emg": model_bytes(small_model()), **files}))
    assert sorted(profiles.folder.parent.rglob("*")) == before


@pytest.mark.parametrize("fault", ["unpacks to a multiple of its size", "examples do not fit"])
def test_a_model_with_a_right_checksum_and_wrong_content_is_refused(fault):
    first, header, arrays = model_bytes(small_model())[:-32].split(b"\n", 2)
    header = json.loads(header)
    if "size" in fault:
        header["memory"]["earlier"] = [header["memory"]["examples"]] * 200
    else:
        header["memory"]["examples"]["values"]["shape"][1] -= 1
    content = b"\n".join([first, json.dumps(header).encode(), arrays])
    with pytest.raises(EmgError, match="is damaged"):
        unpacked_profile(zipped({"model.emg": content + hashlib.sha256(content).digest()}))


@pytest.mark.parametrize("fault", ["header", "progress", "members"])
def test_a_small_file_that_would_cost_much_is_refused_before_it_is_parsed(fault):
    files = {"model.emg": model_bytes(small_model())}
    if fault == "header":
        content = b"emg_prosthesis model 3\n[" + b"[]," * 5_000_000 + b"[]]\n"
        files["model.emg"] = content + hashlib.sha256(content).digest()
    elif fault == "progress":
        files["progress.csv"] = b"\n" * 8_000_000
    else:
        files |= dict.fromkeys(map(str, range(2000)), b"")
    data = zipped(files)
    tracemalloc.start()
    with pytest.raises(EmgError, match=r"too large|more than 36,601 lines|other things"):
        unpacked_profile(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 60e6


@cache
def small_file():
    return zipped({"model.emg": model_bytes(small_model())})


@given(st.integers(-100, 60), st.binary(min_size=1, max_size=4), st.booleans())
def test_a_damaged_file_is_refused_or_gives_the_same_model(at, noise, cut):
    data = bytearray(small_file())
    data[at : None if cut else at + len(noise)] = noise
    try:
        files = unpacked_profile(bytes(data))
    except EmgError:
        return
    assert files == {"model.emg": model_bytes(small_model())}


def test_a_start_from_a_model_file_finds_the_profile_of_the_last_one(profiles):
    profiles.save("anna-2", small_model())
    os.utime(profiles.folder / "anna" / "model.emg", (0, 0))
    assert (profiles.newest_like("anna"), profiles.unused_name("anna")) == ("anna-2", "anna-3")
    profiles.add_progress("ben", USED)
    assert (profiles.newest_like("ben"), profiles.unused_name("ben")) == ("", "ben")


def test_what_the_demo_loads_is_not_remembered(profiles):
    Profiles(remembering=False).save("played", small_model())
    assert profiles.last() == "anna"


def test_half_written_files_are_swept_once_nobody_can_be_writing_them(profiles):
    old, new = (profiles.folder / "anna" / f".{name}.partial" for name in ("0a", "0b"))
    old.touch(), new.touch()
    os.utime(old, (0, 0))
    profiles.sweep()
    assert (old.exists(), new.exists()) == (False, True)
