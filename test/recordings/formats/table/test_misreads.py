"""Other files of the kinds in fixtures/cases, and innocent ones that look much like them."""

import numpy as np
import pytest

from emg_prosthesis.errors import EmgError
from emg_prosthesis.recordings import Recording, read_recording, write_recording
from emg_prosthesis.recordings.formats.table import reader, text
from support.tables import noise, notes, read_text, spans, table

X = noise(400)
COUNT = np.arange(400)
WHOLE = (X + 1000).astype(int)


def dotted(values):
    return [f"{value:,}".replace(",", ".") for value in values]


@pytest.mark.parametrize("separator", ["\t", ";", " "])
@pytest.mark.parametrize("scale", [1, -1, 1000])
def test_dots_for_thousands_in_the_signal_and_the_time(tmp_path, separator, scale):
    columns = map(dotted, (COUNT * 5, *(scale * WHOLE).T))
    recording = read_text(
        tmp_path, table(*columns, header="ms a b", separator=" ").replace(" ", separator)
    )
    assert (recording.rate, recording.samples.tolist()) == (200, (scale * WHOLE).tolist())


def test_three_decimals_are_no_thousands(tmp_path):
    values = 2.5 + X / 1000
    columns = ([f"{value:.3f}" for value in column] for column in values.T)
    recording = read_text(tmp_path, table(COUNT + 100, *columns, separator="\t"), rate=200)
    np.testing.assert_allclose(recording.samples, values, atol=1e-3)


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(text, "BLOCK_LENGTH", 500)
    monkeypatch.setattr(reader, "HEAD_LINES", 60)


def test_thousands_that_first_appear_late_are_refused(tmp_path, small_blocks):
    values = dotted(WHOLE[:, 0] - 400 * (COUNT < 300))
    with pytest.raises(EmgError, match="thousands"):
        read_text(tmp_path, table(values, header="emg"), rate=200)


@pytest.mark.parametrize("padded", [True, False])
@pytest.mark.parametrize("long", [True, False])
def test_columns_that_end_early(tmp_path, request, padded, long):
    if long:
        request.getfixturevalue("small_blocks")
    lines = table(X[:, 0], [*X[:150, 1], *[""] * 250], separator="\t").splitlines()
    content = "".join((line if padded else line.strip()) + "\n" for line in lines)
    recording = read_text(tmp_path, content, rate=200)
    assert recording.samples.tolist() == X[:, :1].tolist()
    assert "column2" in notes(recording)


@pytest.mark.parametrize(
    "names", ["x,y,z", "LinX,LinY,LinZ", "x_g,y_g,z_g", "Pos.X1,Pos.Y1,Pos.Z1"]
)
def test_axes_are_no_electrodes(tmp_path, names):
    content = table(X[:, 0], *noise(400, 3, 1).T, header=f"biceps,{names}")
    assert read_text(tmp_path, content, rate=200).channels == ("biceps",)


def test_axes_that_are_all_there_is(tmp_path):
    content = table(*noise(400, 3).T, header="x,y,z")
    assert read_text(tmp_path, content, rate=200).channels == ("x", "y", "z")


def test_packed_rows_with_a_time_for_each(tmp_path):
    rows = np.delete(np.c_[COUNT[:100] / 50, X.reshape(100, 8)], 60, axis=0)
    recording = read_text(tmp_path, table(*rows.T), layout="packed:2", channels="2")
    assert (recording.rate, recording.breaks) == (200, (240,))
    assert recording.samples[:240].tolist() == X[:240, 1:].tolist()
    with pytest.raises(EmgError, match="do not divide among 3"):
        read_text(tmp_path, table(*rows.T), layout="packed:3")


def test_each_trial_is_a_contraction(tmp_path):
    trials = X.reshape(4, 100, 2).swapaxes(1, 2).reshape(4, 200)
    content = table(*trials.T, ["rest", "open", "open", "rest"])
    recording = read_text(tmp_path, content, rate=200, layout="trials:2", labels="column=201")
    assert (recording.samples.tolist(), recording.breaks) == (X.tolist(), (100, 200, 300))
    assert [span[2:] for span in spans(recording)] == [
        ("rest", 1),
        ("open", 1),
        ("open", 2),
        ("rest", 2),
    ]
    named = {"name": "open.csv", "pattern": "{gesture}.csv", "layout": "trials:2", "rate": 200}
    assert spans(read_text(tmp_path, table(*trials.T), **named))[3] == (300, 400, "open", 4)


def test_a_channel_on_each_line(tmp_path):
    content = table(["flex", "ext"], *X)
    assert "--layout channels" in notes(read_text(tmp_path, content, rate=200))
    recording = read_text(tmp_path, content, rate=200, layout="channels")
    assert (recording.channels, recording.samples.tolist()) == (("flex", "ext"), X.tolist())


@pytest.mark.parametrize("times", ["One", "Multi", "No"])
def test_labview_with_decimal_commas_and_a_header_for_each_segment(tmp_path, times):
    content = f"LabVIEW Measurement\t\nSeparator\tTab\nX_Columns\t{times}\n***End_of_Header***\t\n"
    between = "X_Value\t" * (times == "Multi")
    for part in np.split(COUNT, 4):
        content += "\t\nChannels\t2\t\t\nSamples\t100\t100\t\nX0\t0,0E+0\t0,0E+0\t\n"
        content += "Delta_X\t0,002000\t0,002000\t\n***End_of_Header***\t\t\t\n"
        content += f"X_Value\tflex\t{between}ext\tComment\n"
        clock = [""] * 100 if times == "No" else part / 500
        columns = [clock, X[part, 0], *[clock] * bool(between), X[part, 1]]
        content += table(*columns, separator="\t").replace(".", ",").replace("\n", "\tgo\n", 1)
    recording = read_text(tmp_path, content)
    assert (recording.rate, recording.channels, recording.breaks) == (500, ("flex", "ext"), ())
    assert (recording.samples.tolist(), recording.notes) == (X.tolist(), ())


@pytest.mark.parametrize(
    "heading", ["{}:", "[{}]", "<{}>", "{} = [", "{}"], ids=["yaml", "ini", "xml", "code", "bare"]
)
def test_channels_one_below_another_are_refused(tmp_path, heading):
    content = "".join(table(X[:, i], header=heading.format(f"EMG{i}")) for i in range(2))
    with pytest.raises(EmgError, match=r"another table|no plain table"):
        read_text(tmp_path, content, rate=200)


@pytest.mark.parametrize("rate", [10, 50, 1000, 2048])
@pytest.mark.parametrize("every", [1, 2, 7])
def test_our_own_file_keeps_its_rate_and_gaps(tmp_path, rate, every):
    breaks = tuple(range(every, 400, every))
    write_recording(tmp_path / "a.csv", Recording(X, rate, ("a", "b"), breaks=breaks))
    recording = read_recording(tmp_path / "a.csv")
    assert (recording.rate, recording.breaks) == (rate, breaks)


@pytest.mark.parametrize(("rows", "backlog"), [(60, 12), (400, 20), (400, 100), (3000, 400)])
def test_a_backlog_at_the_start(tmp_path, rows, backlog):
    jitter = np.random.default_rng(0).uniform(0, 0.002, rows)
    times = np.sort(np.maximum(np.arange(rows), backlog) / 50 + jitter).round(4)
    recording = read_text(tmp_path, table(times, noise(rows)[:, 0], header="time (s),emg"))
    assert recording.rate == pytest.approx(50, rel=0.003)
    assert "backlog" in notes(recording)


def test_a_delay_of_100_ms_is_10_hz(tmp_path):
    assert read_text(tmp_path, table(COUNT * 100.2, X[:, 0], header="millis,emg")).rate == 10


@pytest.mark.parametrize("backlog", [150, 1200])
def test_a_long_backlog_with_exact_times(tmp_path, backlog):
    count = np.arange(backlog * 5 // 2)
    times = (np.maximum(count - backlog, 0) / 50 + count * 1e-6).round(6)
    recording = read_text(tmp_path, table(times, noise(len(count))[:, 0], header="time (s),emg"))
    assert (recording.rate, recording.breaks) == (pytest.approx(50, rel=0.001), ())
    assert "backlog" in notes(recording)


def test_times_in_whole_seconds(tmp_path):
    times = [f"1/1/2024  10:00:{row // 50:02d}" for row in range(600)]
    assert read_text(tmp_path, table(times, noise(600)[:, 0], header="time,emg")).rate == 50


def test_millions_in_the_first_row_are_no_header(tmp_path):
    content = table(*map(dotted, (WHOLE * 2000).T), separator=";")
    assert read_text(tmp_path, content, rate=200).samples.tolist() == (WHOLE * 2000).tolist()


def test_a_column_that_ends_in_nan(tmp_path):
    content = table(X[:, 0], [*X[:50, 1], *["NaN"] * 350])
    assert read_text(tmp_path, content, rate=200).samples.tolist() == X[:, :1].tolist()


@pytest.mark.parametrize("form", ['"[{}, {}]"', '"({}, {})"', "[{} {}]"])
def test_a_list_in_one_cell(tmp_path, form):
    cells = [form.format(*row) for row in X]
    recording = read_text(tmp_path, table(COUNT / 200, cells, ["fist"] * 400, header="t,emg,label"))
    assert (recording.rate, recording.channels) == (200, ("emg 1", "emg 2"))
    assert (recording.samples.tolist(), recording.gestures) == (X.tolist(), ("fist",))


@pytest.mark.parametrize("labels", [[0, 2, 1, 0], ["a", "b", "c", "a"]])
@pytest.mark.parametrize("first", [True, False])
def test_trials_in_any_order_keep_their_labels_apart(tmp_path, labels, first):
    trials = noise(40, 60)
    columns = [labels * 10, *trials.T] if first else [*trials.T, labels * 10]
    recording = read_text(tmp_path, table(*columns), rate=200, layout="trials")
    assert recording.samples.ravel().tolist() == trials.ravel().tolist()
    assert spans(recording)[3] == (180, 240, str(labels[0]), 2)


@pytest.mark.parametrize("length", [5000, 30_000])
def test_trials_that_are_longer_than_a_table_is_wide(tmp_path, length):
    trials = noise(2, length)
    content = table(["rest", "open"], *trials.T)
    with pytest.raises(EmgError, match="--layout trials"):
        read_text(tmp_path, content, rate=200)
    recording = read_text(tmp_path, content, rate=200, layout="trials")
    assert recording.samples.ravel().tolist() == trials.ravel().tolist()
    assert spans(recording) == [(0, length, "rest", 1), (length, 2 * length, "open", 1)]


@pytest.mark.parametrize("names", [["flex", "ext"], [1, 2]])
def test_a_long_table_keeps_its_channels_apart_after_a_lost_row(tmp_path, names):
    lines = table(np.arange(800) // 2, names * 400, X.ravel(), header="ms,channel,value").split()
    whole = read_text(tmp_path, "\n".join(lines))
    assert (whole.rate, whole.samples.tolist()) == (1000, X.tolist())
    assert whole.channels in [("flex", "ext"), ("ch1", "ch2")]
    for lost in (101, 102):
        torn = read_text(tmp_path, "\n".join(lines[:lost] + lines[lost + 1 :]), channels="2")
        assert torn.samples[[0, 49, -1], 0].tolist() == X[[0, 49, -1], 1].tolist()
        assert torn.breaks == (50,)


def test_other_sensors_beside_a_column_called_emg(tmp_path):
    content = table(*noise(400, 4).T, header="EMG,emg_accx,heart_rate,bend")
    recording = read_text(tmp_path, content, rate=200)
    assert recording.channels == ("EMG", "bend")
    assert "not called EMG: bend" in notes(recording)


COUNTS = (512 + 3 * X).round().astype(int)


@pytest.mark.parametrize(
    "form",
    [
        "{t},b'{a},{b}\\r\\n'",
        '{t},"{a},{b}"',
        "{t},\"['{a}', '{b}']\"",
        "{t},np.int64({a}),np.int64({b})",
        "{t}\t{a},{b}",
        "{t} ({a}, {b})",
        '"{a},{b}"',
        '"flex:{a},ext:{b}"',
        "${a} {b};",
        "{{'t': {t}, 'emg': [{a}, {b}]}}",
    ],
)
def test_lines_as_a_logging_script_saves_them(tmp_path, form):
    rows = zip((COUNT / 200).tolist(), COUNTS.tolist(), strict=True)
    content = "".join(form.format(t=t, a=a, b=b) + "\n" for t, (a, b) in rows)
    assert read_text(tmp_path, content, rate=200).samples.tolist() == COUNTS.tolist()


@pytest.mark.parametrize("steps", [1000, 100, 16, 8])
def test_decimal_commas_in_quotes_are_no_lists(tmp_path, steps):
    values = np.round(np.abs(X[:, 0]) * steps) / steps
    content = table([f'"{value}"'.replace(".", ",") for value in values], header="emg")
    assert read_text(tmp_path, content, rate=200).samples.ravel().tolist() == values.tolist()


def test_a_status_byte_and_a_quaternion_are_no_electrodes(tmp_path):
    content = table(*noise(400, 6).T, header="EMG_CH1,ECG_EMG_Status1_CAL,w,x,y,z")
    assert read_text(tmp_path, content, rate=200).channels == ("EMG_CH1",)


@pytest.mark.parametrize(
    ("top", "timed"),
    [
        ("CH1\tCH2\t\n400\t400\t", False),
        ("CH1\tCH2\t", False),
        ("min\tCH1\tCH2\t\n\t400 samples\t400 samples\t", True),
    ],
)
def test_biopac_s_text(tmp_path, top, timed):
    header = f"a.acq\n0.5 msec/sample\n2 channels\nEMG (5 - 250 Hz)\nmV\nClench Force\nkg\n{top}"
    content = table(*[COUNT / 120_000] * timed, *X.T, header=header, separator="\t")
    recording = read_text(tmp_path, content)
    assert (recording.rate, recording.channels) == (2000, ("EMG (5 - 250 Hz)",))
    assert recording.samples.tolist() == X[:, :1].tolist()
