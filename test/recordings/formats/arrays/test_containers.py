"""NumPy, HDF5, MATLAB, JSON and raw binary files."""

import contextlib
import json
import pickle
import struct
import tracemalloc
import zipfile
import zlib
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings import ReadOptions, read_recording
from support.needs import need_module
from support.tables import noise, notes, read_text, spans

X = noise(300, 3)
TIME = np.arange(300) / 500
CLASSES = np.repeat([0, 2, 0], 100)
SPANS = [(0, 100, "0", 1), (100, 200, "2", 1), (200, 300, "0", 2)]


def save_npz(path, variables):
    with path.open("wb") as file:
        np.savez_compressed(file, **variables)


def save_hdf5(path, variables):
    with need_module("h5py").File(path, "w") as file:
        for name, value in variables.items():
            if np.ndim(value):
                file.create_dataset(f"session/{name}", data=value, compression="gzip")
            else:
                file.attrs[name] = value


def save_mat73(path, variables):
    with need_module("h5py").File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            text = isinstance(value, str)
            value = np.frombuffer(value.encode("utf-16-le"), "<u2") if text else value
            file[name] = np.atleast_2d(value).T
            file[name].attrs["MATLAB_class"] = np.bytes_("char" if text else "double")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def save_json(path, variables):
    path.write_text(json.dumps({name: np.asarray(v).tolist() for name, v in variables.items()}))


SAVERS = {
    "npz": save_npz,
    "hdf5": save_hdf5,
    "mat": lambda path, variables: scipy.io.savemat(path, variables, appendmat=False),
    "mat struct": lambda path, variables: scipy.io.savemat(path, {"s": variables}, appendmat=False),
    "mat 7.3": save_mat73,
    "json": save_json,
}


@pytest.fixture(params=SAVERS)
def through(request, tmp_path):
    def read(variables, **options):
        SAVERS[request.param](tmp_path / "file", variables)
        return read_recording(tmp_path / "file", ReadOptions(**options))

    return read


@pytest.mark.parametrize(
    "variables",
    [
        {"emg": X, "fs": 500, "label": CLASSES},
        {"Data": X.T, "SamplingRate": 500, "y": CLASSES, "acc": X[::-1]},
        {"Data": np.c_[TIME, X, CLASSES]},
        {"a": X[:, 0], "b": X[:, 1], "c": X[:, 2], "time": TIME, "gesture": CLASSES},
    ],
    ids=["named", "turned", "one matrix", "vectors"],
)
def test_every_container_reads_alike(through, variables):
    recording = through(variables)
    np.testing.assert_array_equal(recording.samples, X)
    assert (recording.rate, spans(recording), recording.breaks) == (500, SPANS, ())


def test_the_user_chooses_between_matrices(through):
    variables = {"left": X, "right": -X, "fs": 500}
    with pytest.raises(EmgError, match=r"left \(300x3\).*--variable"):
        through(variables)
    np.testing.assert_array_equal(through(variables, variable="right").samples, -X)


def test_a_variable_for_each_gesture(through):
    recording = through({"fist": X[:, 0], "rest": X[:, 1], "fs": 500})
    assert spans(recording) == [(0, 300, "fist", 1), (300, 600, "rest", 1)]
    assert (recording.samples.shape, recording.breaks) == ((600, 1), (300,))


def test_trials_in_three_dimensions(through):
    recording = through({"trials_emg": X.reshape(6, 50, 3), "y": [0, 0, 2, 2, 0, 0]}, rate=500)
    np.testing.assert_array_equal(recording.samples, X)
    assert spans(recording)[2:4] == [(100, 150, "2", 1), (150, 200, "2", 2)]


def test_more_trials_than_samples_in_each(through):
    recording = through({"X": X.reshape(30, 10, 3), "y": CLASSES[::10]}, rate=500)
    np.testing.assert_array_equal(recording.samples, X)
    assert spans(recording)[10] == (100, 110, "2", 1)


@pytest.mark.parametrize("signal", [X, X[:, 0]], ids=["matrices", "vectors"])
def test_a_variable_for_each_trial(through, signal):
    trials = {f"trial{number}": part for number, part in enumerate(np.split(signal, 3), 9)}
    recording = through({**trials, "labels": [0, 2, 0], "fs": 500})
    np.testing.assert_array_equal(recording.samples.ravel(), signal.ravel())
    assert (spans(recording), recording.breaks) == (SPANS, (100, 200))


def test_json_with_a_record_for_each_trial(tmp_path):
    parts = list(zip(["fist", "open", "fist"], np.split(X, [90, 200]), strict=True))
    listed = [{"label": name, "emg": part.tolist()} for name, part in parts]
    keyed = {
        f"idx_{number}": {
            "gestureName": name,
            "emg": dict(zip("abc", part.T.tolist(), strict=True)),
        }
        for number, (name, part) in enumerate(parts)
    }
    for trials in (listed, keyed):
        content = {"info": {"samplingFrequencyInHertz": 500}, "trials": trials}
        recording = read_text(tmp_path, json.dumps(content))
        assert (recording.rate, recording.samples.tolist()) == (500, X.tolist())
        assert spans(recording) == [(0, 90, "fist", 1), (90, 200, "open", 1), (200, 300, "fist", 2)]


def test_json_with_a_key_for_each_sample(tmp_path):
    columns = {"t": dict(enumerate(TIME)), "emg": dict(enumerate(X[:, 0]))}
    records = {f"-N{t}x": {"t": t, "emg": value} for t, value in zip(TIME, X[:, 0], strict=True)}
    for content in (columns, records):
        recording = read_text(tmp_path, json.dumps(content))
        assert (recording.rate, recording.samples.tolist()) == (500, X[:, :1].tolist())


@pytest.mark.parametrize(
    ("variables", "version"),
    [
        ({"val": np.c_[TIME, X].T}, "4"),
        ({"emg": X, "t": TIME}, "5"),
        ({**{f"emg_ch{n + 1}": X[:, n] for n in range(3)}, "fs": 500}, "5"),
    ],
)
def test_matlab_files_that_are_no_known_set(tmp_path, variables, version):
    scipy.io.savemat(tmp_path / "a.mat", variables, format=version)
    recording = read_recording(tmp_path / "a.mat")
    assert (recording.rate, recording.samples.tolist(), recording.gestures) == (500, X.tolist(), ())


@pytest.mark.parametrize("blocks", [1, 2])
def test_labchart_s_channels_and_blocks_in_one_vector(tmp_path, blocks):
    parts = [part for block in np.split(X, blocks) for part in (*block.T[:2], block[::10, 2])]
    ends = np.cumsum([len(part) for part in parts])
    content = {
        "data": np.concatenate(parts),
        "datastart": np.r_[1, ends[:-1] + 1].reshape(blocks, 3).T,
        "dataend": ends.reshape(blocks, 3).T,
        "samplerate": np.tile([[500], [500], [50]], blocks),
        "titles": ["Biceps", "Triceps", "Grip"],
    }
    scipy.io.savemat(tmp_path / "a.mat", content)
    recording = read_recording(tmp_path / "a.mat")
    assert (recording.rate, recording.channels) == (500, ("Biceps", "Triceps"))
    assert (recording.samples.tolist(), len(recording.breaks)) == (X[:, :2].tolist(), blocks - 1)


def test_matlab_cells_that_are_claimed_but_not_there(tmp_path):
    path = tmp_path / "a.mat"
    scipy.io.savemat(path, {"data": np.array([1.0, "a", 3.0], dtype=object)})
    path.write_bytes(
        path.read_bytes().replace(struct.pack("<2i", 1, 3), struct.pack("<2i", 9, 10**7))
    )
    with pytest.raises(EmgError, match="shorter than its shape"):
        read_recording(path)


def test_a_file_that_matlab_itself_saved_as_hdf5():
    need_module("h5py")
    from emg_prosthesis.recordings.formats.matlab.hdf5_variables import load

    file = Path(scipy.io.matlab.__file__).parent / "tests/data/testhdf5_7.4_GLNX86.mat"
    np.testing.assert_allclose(load(file)["testdouble"], np.arange(9) * np.pi / 4)


def test_npy_plain_and_with_fields(tmp_path):
    np.save(tmp_path / "a.npy", np.asfortranarray(X.astype(">f8")))
    np.testing.assert_array_equal(read_recording(tmp_path, ReadOptions(500)).samples, X)
    words = np.where(CLASSES, "open", "rest")
    np.save(tmp_path / "a.npy", np.rec.fromarrays([TIME, *X.T[:2], words], names="t,a,b,gesture"))
    recording = read_recording(tmp_path / "a.npy")
    assert (recording.rate, recording.channels) == (500, ("a", "b"))
    assert recording.gestures == ("rest", "open")


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_pickles_are_never_loaded(tmp_path):
    trap = np.array([Trap(tmp_path / "ran")], dtype=object)
    np.save(tmp_path / "a.npy", trap)
    (tmp_path / "a.pkl").write_bytes(pickle.dumps(trap))
    for name in ("a.npy", "a.pkl"):
        with pytest.raises(EmgError, match="pickle"):
            read_recording(tmp_path / name)
    np.savez(tmp_path / "a.npz", emg=X, info=trap, fs=500)
    assert "info holds pickled" in notes(read_recording(tmp_path / "a.npz"))
    assert not (tmp_path / "ran").exists()


def test_hdf5_does_not_lead_to_other_files(tmp_path):
    h5py = need_module("h5py")
    X.tofile(tmp_path / "other")
    save_hdf5(tmp_path / "other.h5", {"emg": X})
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.create_dataset("emg", X.shape, float, external=[(tmp_path / "other", 0, X.nbytes)])
        file["linked"] = h5py.ExternalLink(tmp_path / "other.h5", "session/emg")
    with pytest.raises(EmgError, match="No matrix"):
        read_recording(tmp_path / "a.h5", ReadOptions(500))


@pytest.mark.parametrize("indent", [None, 2])
def test_json_records_and_lists_of_channels(tmp_path, indent):
    records = [
        {"t": t, "emg": row, "pose": "rest"} for t, row in zip(TIME, X.tolist(), strict=True)
    ]
    channels = [{"name": n, "fs": 500, "data": c} for n, c in zip("abc", X.T.tolist(), strict=True)]
    for content in (records, {"channels": channels}, np.c_[TIME, X].tolist()):
        recording = read_text(tmp_path, json.dumps(content, indent=indent))
        assert (recording.rate, recording.samples.tolist()) == (500, X.tolist())
    with pytest.raises(EmgError, match="JSON is damaged at line"):
        read_text(tmp_path, json.dumps(records, indent=indent)[:-30])


@pytest.mark.parametrize(("layout", "dtype"), [("uint16be:3", ">u2"), ("float32:3", "<f4")])
def test_raw_binary(tmp_path, layout, dtype):
    values = (X + 512).astype(dtype)
    recording = read_text(tmp_path, values.tobytes() + b"\1", rate=500, layout=layout)
    np.testing.assert_array_equal(recording.samples, values)
    assert "left after the last whole sample" in notes(recording)


@pytest.mark.parametrize("layout", ["int12:8", "packed:0", "int16:9999", "samples:2", "packed:x"])
def test_a_wrong_layout(tmp_path, layout):
    with pytest.raises(EmgError, match="--layout cannot use"):
        read_text(tmp_path, "1\n2\n", layout=layout)


def huge_npz(path):
    with zipfile.ZipFile(path, "w") as archive, archive.open("emg.npy", "w") as member:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**9, 8)}
        np.lib.format.write_array_header_1_0(member, header)


def huge_hdf5(path):
    with need_module("h5py").File(path, "w") as file:
        file.create_dataset("emg", (10**10, 8), "i2", compression="gzip")


def huge_mat(path):
    packed = zlib.compress(struct.pack("<II", 14, 3 * 10**9) + bytes(10**6))
    header = b"MATLAB 5.0".ljust(124) + b"\0\1IM"
    path.write_bytes(header + struct.pack("<II", 15, len(packed)) + packed)


def huge_json(path):
    with path.open("wb") as file:
        file.write(b'{"emg": [1,')
        file.truncate(10**9)


@pytest.mark.parametrize("make", [huge_npz, huge_hdf5, huge_mat, huge_json])
def test_what_is_too_large_is_refused_before_it_is_unpacked(tmp_path, make):
    make(tmp_path / "file")
    tracemalloc.start()
    with pytest.raises(EmgError, match="limit of"):
        read_recording(tmp_path / "file", ReadOptions(500))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50e6


KEYS = st.sampled_from(["emg", "fs", "time", "label", "rest", "names", "y", "a", "", "a/b", "rep"])
LEAVES = st.none() | st.booleans() | st.floats() | st.integers() | KEYS
ARRAYS = st.sampled_from([X[:20].tolist(), X[:20, 0].tolist(), ["open"] * 20, [[]] * 20, [0] * 20])
DOCUMENTS = st.recursive(
    LEAVES | ARRAYS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=4),
    max_leaves=8,
)
LAYOUTS = st.sampled_from(["", "", "", "trials", "trials:3", "packed:3", "channels", "samples"])


@settings(max_examples=200)
@given(st.dictionaries(KEYS, DOCUMENTS, min_size=1, max_size=4), LAYOUTS)
def test_any_document_is_read_or_refused_in_words(tmp_path, document, layout):
    with contextlib.suppress(EmgError):
        recording = read_text(tmp_path, json.dumps(document), fallback_rate=200, layout=layout)
        assert np.isfinite(recording.samples).all()
        assert recording.samples.shape[1] == len(recording.channels)
