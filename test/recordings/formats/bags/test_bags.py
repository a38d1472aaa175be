"""Bags are written and read by rosbags, and messages by rclpy: neither is our storage code."""

import array
import contextlib
import shutil
import sqlite3

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings import (
    Contraction,
    ReadOptions,
    Recording,
    read_recording,
    write_recording,
)
from emg_prosthesis.recordings.formats.bags.codec import CHUNK, PROMPT, STRING, Codec
from support.needs import need_module
from support.tables import noise, notes, spans

rosbag2 = need_module("rosbags.rosbag2")
mcap = need_module("mcap.writer")
serialization = need_module("rclpy.serialization")
msg, std_msgs = need_module("emg_prosthesis.msg"), need_module("std_msgs.msg")

X = noise(6000)
START = 1_700_000_000 * 10**9


def signal(topic="/emg/raw", lost=(), rate=1000.0):
    for first in range(0, len(X), 25):
        samples = array.array("d", X[first : first + 25].ravel())
        chunk = msg.EmgChunk(first_sample=first + 500, rate=rate, channel_count=2, samples=samples)
        if first not in lost:
            yield first + 24, topic, CHUNK, chunk


def prompts(*steps):
    for trial, (start, stop, phase, gesture) in enumerate(steps):
        for time in range(start, stop, 100):
            left = (stop - time) / 1000
            prompt = msg.Prompt(phase=phase, gesture=gesture, trial=trial, seconds_left=left)
            yield time, "/trainer/prompt", PROMPT, prompt


def write_bag(path, messages, storage="MCAP", compression=None):
    codec = Codec()
    plugin = rosbag2.StoragePlugin[storage]
    writer, connections = rosbag2.Writer(path, version=9, storage_plugin=plugin), {}
    if compression:
        writer.set_compression(rosbag2.CompressionMode[compression], rosbag2.CompressionFormat.ZSTD)
    with writer:
        for time, topic, kind, message in sorted(messages, key=lambda entry: entry[0]):
            codec.learn(kind)
            if topic not in connections:
                connections[topic] = writer.add_connection(topic, kind, typestore=codec.store)
            data = serialization.serialize_message(message)
            writer.write(connections[topic], START + time * 10**6, data)
    return path


@pytest.mark.parametrize("storage", ["MCAP", "SQLITE3"])
@pytest.mark.parametrize("compression", [None, "FILE", "MESSAGE"])
def test_a_calibration_as_ros2_bag_records_it(tmp_path, storage, compression):
    asked = prompts(
        (0, 1500, "relax", "rest"),
        (1500, 2000, "ready", "open"),
        (2000, 4000, "hold", "open"),
        (4000, 5500, "hold", "open"),
        (5500, 5600, "idle", "rest"),
    )
    recording = read_recording(write_bag(tmp_path / "b", [*signal(), *asked], storage, compression))
    np.testing.assert_array_equal(recording.samples, X)
    expected = [(700, 1500, "rest", 1), (2700, 4000, "open", 1), (4700, 5500, "open", 2)]
    assert (recording.rate, spans(recording), recording.notes) == (1000, expected, ())


def test_a_dead_trainers_last_prompt_runs_out(tmp_path):
    bag = write_bag(tmp_path / "b", [*signal(), *prompts((0, 2000, "hold", "open"))])
    assert spans(read_recording(bag)) == [(700, pytest.approx(3000, abs=1), "open", 1)]


def test_a_label_topic_and_a_lost_chunk(tmp_path):
    texts = {1010: "Wrist Flexion", 2000: ""}
    labels = [(time, "/label", STRING, std_msgs.String(data=text)) for time, text in texts.items()]
    recording = read_recording(write_bag(tmp_path / "b", [*signal(lost=[3000]), *labels]))
    assert (spans(recording), recording.breaks) == ([(1010, 2000, "wrist_flexion", 1)], (3000,))


def test_two_hands(tmp_path):
    label = (0, "/left/emg/label", STRING, std_msgs.String(data="open"))
    both = [*signal("/left/emg/raw"), *signal("/right/emg/raw", rate=500.0), label]
    bag = write_bag(tmp_path / "b", both)
    with pytest.raises(EmgError, match="--pattern"):
        read_recording(bag)
    left, right = (
        read_recording(bag, ReadOptions(pattern=f"{s}/emg/raw")) for s in ("left", "right")
    )
    assert (left.rate, left.gestures, right.rate, right.gestures) == (1000, ("open",), 500, ())


def test_a_bag_with_no_signal(tmp_path):
    with pytest.raises(EmgError, match="emg/raw"):
        read_recording(write_bag(tmp_path / "b", prompts((0, 200, "hold", "open"))))


@pytest.mark.parametrize("storage", ["MCAP", "SQLITE3"])
def test_a_cut_off_bag_with_no_metadata(tmp_path, storage):
    bag = write_bag(tmp_path / "b", signal(), storage)
    (bag / "metadata.yaml").unlink()
    (file,) = bag.iterdir()
    content = file.read_bytes()
    file.write_bytes(content[: content.index(X[4000].tobytes())])
    recording = read_recording(bag)
    assert 3000 <= len(recording.samples) <= 4000
    np.testing.assert_array_equal(recording.samples, X[: len(recording.samples)])
    assert "cut off" in notes(recording)


def test_messages_still_in_sqlites_log_and_no_definitions(tmp_path):
    (file,) = write_bag(tmp_path / "b", signal(), "SQLITE3").glob("*.db3")
    with contextlib.closing(sqlite3.connect(file, isolation_level=None)) as database:
        database.execute("DROP TABLE message_definitions")  # as before Iron
        rows = database.execute("SELECT * FROM messages").fetchall()
        database.execute("DELETE FROM messages")
        database.execute("PRAGMA journal_mode = WAL")
        database.executemany("INSERT INTO messages VALUES (?, ?, ?, ?)", rows)
        shutil.copytree(file.parent, tmp_path / "killed")
    np.testing.assert_array_equal(read_recording(tmp_path / "killed").samples, X)


@pytest.mark.parametrize("compression", ["ZSTD", "LZ4"])
def test_compressed_chunks(tmp_path, compression):
    with (tmp_path / "a.mcap").open("wb") as file:
        writer = mcap.Writer(file, chunk_size=9000, compression=mcap.CompressionType[compression])
        writer.start("ros2")
        channel = writer.register_channel("/emg/raw", "cdr", writer.register_schema(CHUNK, "", b""))
        for time, _, _, chunk in signal():
            writer.add_message(channel, time, serialization.serialize_message(chunk), time)
        writer.finish()
    np.testing.assert_array_equal(read_recording(tmp_path / "a.mcap").samples, X)


@pytest.fixture
def ours(tmp_path):
    labels = (Contraction(1010, 2000, "open", 4),)
    write_recording(tmp_path / "ours.mcap", Recording(X, 1000.0, ("a", "b"), labels))
    return tmp_path / "ours.mcap"


def test_others_read_our_bag(ours):
    kinds = {"/emg/raw": msg.EmgChunk, "/emg/label": std_msgs.String}
    found = {topic: [] for topic in kinds}
    with need_module("rosbags.highlevel").AnyReader([ours]) as reader:
        for connection, _, data in reader.messages():
            if connection.topic in kinds:
                real = serialization.deserialize_message(data, kinds[connection.topic])
                by_schema = reader.deserialize(data, connection.msgtype)
                assert getattr(by_schema, "rate", 0) == getattr(real, "rate", 0)
                found[connection.topic].append(real)
    np.testing.assert_array_equal(np.concatenate([m.samples for m in found["/emg/raw"]]), X.ravel())
    assert [message.data for message in found["/emg/label"]] == ["", "open", ""]


@given(st.integers(100, 5999))
def test_our_bag_cut_anywhere_keeps_all_but_a_message(ours, sample):
    content, cut = ours.read_bytes(), ours.with_name("cut.mcap")
    cut.write_bytes(content[: content.index(X[sample].tobytes())])
    samples = read_recording(cut).samples
    assert sample - 25 <= len(samples) <= sample
    np.testing.assert_array_equal(samples, X[: len(samples)])


def test_a_flipped_bit_is_not_read_as_signal(ours):
    ours.write_bytes(ours.read_bytes().replace(X[3100].tobytes(), (-X[3100]).tobytes()))
    recording = read_recording(ours)
    (gap,) = recording.breaks
    np.testing.assert_array_equal(recording.samples, np.delete(X, range(gap, gap + 500), axis=0))
    assert "damaged" in notes(recording)
