import hashlib
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_prosthesis.control import Pipeline
from emg_prosthesis.errors import EmgError
from emg_prosthesis.learning import load_model, save_model, train
from emg_prosthesis.learning.model_file import model_bytes, parse_model
from emg_prosthesis.sources.stand_ins.simulator import simulated_recording


@cache
def small():
    recording = simulated_recording(("rest", "=öpen<b>"), (0.5,), 0.5, rate=200, channels=2)
    return recording, train(recording)


def test_a_loaded_model_is_the_saved_one(tmp_path):
    recording, model = small()
    save_model(model, tmp_path / "model")
    loaded = load_model(tmp_path / "model")
    assert (loaded.setup, loaded.gestures) == (model.setup, model.gestures)
    assert loaded.recipe.id == model.recipe.id
    assert model_bytes(loaded) == model_bytes(model)
    before, after = (Pipeline(each).push(recording.samples) for each in (model, loaded))
    assert [each.confidence for each in after] == pytest.approx([e.confidence for e in before])


@given(st.floats(0, 1, exclude_max=True), st.integers(1, 255), st.booleans())
def test_any_damage_is_refused_by_name(place, flip, cut):
    data = bytearray(model_bytes(small()[1]))
    index = int(place * len(data))
    data[index] ^= flip
    with pytest.raises(EmgError, match=r"anna\.emg"):
        parse_model(bytes(data[:index] if cut else data), "anna.emg")


def test_a_newer_format_asks_for_an_upgrade():
    data = model_bytes(small()[1]).replace(b"model 3\n", b"model 4\n")
    with pytest.raises(EmgError, match=r"anna\.emg is a model of format 4, from a newer"):
        parse_model(data, "anna.emg")


@pytest.mark.parametrize(
    ("old", "new"),
    [(b'"<f8"', b'"O"'), (b'"default"', b'"later"'), (b'"log_mav"', b'"later"'), (b"[2,", b"[1,")],
)
def test_a_sound_checksum_does_not_excuse_the_content(old, new):
    content = model_bytes(small()[1])[:-32].replace(old, new)
    with pytest.raises(EmgError, match=r"anna\.emg"):
        parse_model(content + hashlib.sha256(content).digest(), "anna.emg")


def test_a_failed_save_leaves_the_old_model(tmp_path, monkeypatch):
    save_model(small()[1], path := tmp_path / "model")
    before = path.read_bytes()

    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(EmgError, match="No space left"):
        save_model(train(small()[0], "lda"), path)
    assert [*tmp_path.iterdir()] == [path]
    assert path.read_bytes() == before


def test_a_model_is_not_read_as_a_recording(cli, tmp_path):
    save_model(small()[1], path := tmp_path / "model")
    code, _, error = cli("predict", path, path)
    assert code == 2
    assert "is a model, not a recording" in error
