"""The Myo, the Trigno and the MindRove, and what BrainFlow's boards need."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_prosthesis.errors import EmgError
from emg_prosthesis.sources.devices.myo import dongle, protocol
from emg_prosthesis.sources.supervision import reconnecting
from support.devices.base import Device, until
from support.devices.bench import bench as bench
from support.devices.bench import complains, take
from support.devices.myo import ADDRESS, MyoDongle, numbering
from support.devices.sensors import Cyton
from support.devices.trigno import Trigno
from support.needs import missing, need_module, need_program

OTHER = "E0:00:00:00:00:01"


@pytest.fixture(autouse=True)
def short_scans(monkeypatch):
    monkeypatch.setattr(protocol, "SCAN_SECONDS", 0.2)


@pytest.fixture(scope="module")
def bluez(tmp_path_factory):
    need_module("bleak")
    need_program("dbus-daemon", "dbus-daemon")
    from support.devices.bluez import BlueZ

    service = BlueZ(tmp_path_factory.mktemp("bus"))
    # For good, so that not even a straggling thread reaches this computer's real Bluetooth.
    os.environ["DBUS_SYSTEM_BUS_ADDRESS"] = service.address
    yield service
    service.close()


def plug(request, bench, kind):
    if kind == "bluetooth":
        device = request.getfixturevalue("bluez")
    else:
        device = bench.plug(Trigno() if kind == "trigno" else MyoDongle())
    return device, bench.source("trigno" if kind == "trigno" else "myo", port=device.port)


@pytest.mark.parametrize("kind", ["dongle", "bluetooth"])
def test_a_myo_gives_its_samples_in_order_counts_losses_and_may_sleep_again(request, bench, kind):
    band, source = plug(request, bench, kind)
    samples, lost = take(source, 40)
    first = int(samples[0, 0]) + 100
    assert samples.tolist() == [numbering(first + step) for step in range(len(samples))]
    assert (source.info.rate, source.info.envelope, lost, band.stays_awake) == (200, False, 0, True)
    band.dropped = {index for index in range(100_000) if index % 40 in (10, 12)}
    while not take(source, 2)[1]:  # what was sent before that may still be on its way
        pass
    samples, lost = take(source, 100)
    assert lost >= 8 and (lost - (np.diff(samples[:, 0]) % 200 - 1).sum()) in (0, 4)
    source.close()
    until(lambda: not (band.connected or band.mode or band.stays_awake))
    band.dropped = set()


@pytest.mark.parametrize(
    ("kind", "gone", "garbage"),
    [
        ("dongle", "There is no port", "sends garbage"),
        ("bluetooth", "is in range", "gone silent"),
        ("trigno", "No Trigno server answers", "sends garbage"),
    ],
)
def test_each_fault_is_named_passes_nothing_on_and_ends_in_a_gap(
    request, bench, kind, gone, garbage
):
    device, source = plug(request, bench, kind)
    faults = [(device.unplug, device.plug, gone)]
    for fault, words in (("mute", "gone silent"), ("garbage", garbage), ("torn", garbage)):
        cause, mend = (lambda f=f: setattr(device, "fault", f) for f in (fault, ""))
        faults.append((cause, mend, words))
    take(source, 20)
    for cause, mend, words in faults:
        cause()
        heard = []
        until(lambda h=heard, w=words: h.extend(source.read(0)) or w in source.problem)
        mend()
        samples, lost = take(source, 20)
        samples = np.concatenate([*(block.samples for block in heard), samples])
        assert lost
        if kind == "trigno":
            assert np.abs(samples).max() < 1e-4
        else:
            assert (samples[:, 1:] == numbering(0)[1:]).all()


def test_one_of_two_myos_must_be_named_and_no_other_takes_its_place(bench):
    device = bench.plug(MyoDongle(addresses=[ADDRESS, OTHER]))
    unnamed = bench.source("myo", port=device.port)
    assert f"{ADDRESS}, {OTHER}" in complains(unnamed, "Several Myos")
    unnamed.close()
    source = bench.source("myo", port=f"{device.port}@{OTHER.lower()}")
    take(source, 10)
    assert device.connected == OTHER
    device.leave()
    device.addresses = [ADDRESS]
    complains(source, f"No Myo {OTHER} is in range")
    assert not device.connected


def test_the_dongle_is_sent_the_bytes_that_pyomyo_sends(bench):
    device = bench.plug(MyoDongle())
    take(bench.source("myo", port=device.port), 2)
    for packet in (
        "00 01 06 02 01",
        "00 0F 06 03 5D 29 37 F5 52 C2 00 06 00 06 00 40 00 00 00",
        "00 06 04 05 00 2C 00 02 01 00",
        "00 06 04 05 00 35 00 02 01 00",
        "00 07 04 05 00 19 00 03 09 01 01",
    ):
        assert bytes.fromhex(packet) in device.heard


@given(junk=st.binary(max_size=200), cut=st.integers(1, 30))
def test_the_dongles_packets_are_found_again_after_junk(junk, cut):
    packet, deframer = MyoDongle().notify(1, bytes(range(1, 17))), dongle.BgapiDeframer()
    stream = junk + packet * 8
    found = [p for at in range(0, len(stream), cut) for p in deframer.feed(stream[at : at + cut])]
    assert [p.payload for p in found[-2:]] == [packet[4:]] * 2


def test_a_port_without_a_dongle_is_named(bench):
    complains(bench.source("myo", port=bench.plug(Device()).port), "No Myo dongle answers")


@pytest.mark.parametrize(("compatible", "rate"), [(False, 1259.259), (True, 2000)])
def test_a_trigno_gives_its_paired_sensors_at_the_servers_rate(bench, compatible, rate):
    server = bench.plug(Trigno(lambda index: np.arange(16) / 1024, compatible=compatible))
    source = bench.source("trigno", port=server.port)
    assert (take(source, 50)[0] * 1024 == [0, 1, 2]).all()
    assert (source.info.rate, source.info.channels) == (rate, ("sensor2", "sensor5_1", "sensor5_2"))
    source.close()
    until(lambda: server.commands[-2:] == ["STOP", "QUIT"])


@pytest.mark.parametrize("classic", [(0, 1, 2), (1, 2)])
def test_a_trignos_classic_sensors_are_read_from_their_own_port(bench, classic):
    server = bench.plug(Trigno(lambda index: np.full(16, index + 1) / 2**20, None, True, classic))
    samples = take(bench.source("trigno", port=server.port), 500)[0] * 2**20
    assert (samples == samples[0, 0] + np.arange(len(samples))[:, None]).all() and samples.all()


def test_a_trigno_leaves_out_a_sensor_that_is_off_and_refuses_two_rates(bench):
    source = bench.source("trigno", port=bench.plug(Trigno(off=[5])).port)
    assert take(source, 10)[0].shape[1] == 1 and source.info.channels == ("sensor2",)
    mixed = bench.plug(Trigno(classic=[0]))
    complains(bench.source("trigno", port=mixed.port), "backwards compatibility")


def test_a_myo_that_a_killed_program_left_linked_is_found_but_one_in_use_is_not(bench, bluez):
    code = (
        "import sys; from emg_prosthesis.sources import SourceSettings, open_source;"
        "from support.devices.bench import take;"
        "source = open_source(SourceSettings('myo', port=sys.argv[1]));"
        "take(source, 2); print(flush=True); sys.stdin.read()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "cwd": Path(__file__).parents[2]}
    with subprocess.Popen([sys.executable, "-c", code, ADDRESS], **pipes) as first:
        assert first.stdout.readline()
        second = bench.source("myo", port=ADDRESS)
        complains(second, "is in range")
        first.kill()
    assert bluez.connected and len(take(second, 10)[0])


def test_a_trigno_that_waits_for_its_trigger_says_so(bench, monkeypatch):
    monkeypatch.setattr("emg_prosthesis.sources.devices.trigno._START_SECONDS", 0.1)
    server = bench.plug(Trigno())
    server.fault = "mute"
    complains(bench.source("trigno", port=server.port), "start trigger")


@pytest.mark.parametrize(("check", "library"), [("mindrove",) * 2, ("streaming", "brainflow")])
def test_in_a_network_of_its_own(check, library):
    need_module(library)
    isolated = [need_program("unshare", "util-linux"), "--map-root-user", "--net"]
    if subprocess.run([*isolated, "true"], check=False).returncode:
        missing("network namespaces are not allowed")
    script = f'{need_program("ip", "iproute2")} link set lo up && exec "$@"'
    command = [*isolated, "sh", "-c", script, "-", sys.executable, "-m", "support.devices.isolated"]
    folder = Path(__file__).parents[2]
    done = subprocess.run(
        [*command, check], cwd=folder, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr


def test_a_cyton_is_set_up_for_emg(bench):
    need_module("brainflow")
    board = bench.plug(Cyton())
    samples, _ = take(bench.source("brainflow", board="cyton", port=board.port, channels="1,3"), 5)
    assert samples[-1] == pytest.approx([22.35] * 2, abs=0.01)
    assert board.settings == {n: "060100" if n in "13" else "161000" for n in "12345678"}


@pytest.mark.parametrize("board", ["pieeg", "shimmer3"])
def test_a_board_that_brainflow_lists_for_eeg_or_ecg_is_taken(bench, board):
    brainflow = need_module("brainflow")
    number = brainflow.BoardIds[f"{board.upper()}_BOARD"]
    rows = np.arange(brainflow.BoardShim.get_num_rows(number))[:, None] + np.arange(50) / 1000
    brainflow.DataFilter.write_file(rows, str(bench.folder / "board.tsv"), "w")
    source = bench.source("brainflow", board=board, file=str(bench.folder / "board.tsv"))
    electrodes = brainflow.BoardShim.get_exg_channels(number)
    assert take(source, 5)[0][0].round().tolist() == electrodes


@pytest.mark.parametrize(
    ("name", "settings", "words"),
    [
        ("brainflow", {"board": "gforce_pro"}, "only on Windows"),
        ("brainflow", {"board": "streaming"}, "multicast address"),
        ("brainflow", {"board": "emotibit"}, "no electrodes"),
        ("myo", {"port": "x", "rate": 1000.0}, "200 Hz only"),
        ("myo", {"port": "x@mine"}, "no Bluetooth address"),
        ("trigno", {}, "--port HOST"),
        ("trigno", {"port": "127.0.0.1:70000"}, "--port HOST"),
    ],
)
def test_refused_at_the_start(bench, name, settings, words, monkeypatch):
    if name == "brainflow":
        need_module(name)
    monkeypatch.setattr(reconnecting.DeviceSource, "_keep_connected", lambda self: None)
    with pytest.raises(EmgError, match=words):
        bench.source(name, **settings)
