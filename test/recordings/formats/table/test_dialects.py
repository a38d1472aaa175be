import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from emg_prosthesis.errors import EmgError
from support.tables import noise, notes, read_text, spans, table

X = noise()
TIME = np.arange(120) / 500
LABELS = ["rest"] * 40 + ["Wrist Flexion"] * 40 + ["rest"] * 40
SPANS = [(0, 40, "rest", 1), (40, 80, "wrist_flexion", 1), (80, 120, "rest", 2)]
PLAIN = table(TIME, *X.T, LABELS, header="time,flexor,extensor,gesture")


@settings(max_examples=200)
@given(
    separator=st.sampled_from([",", ", ", ";", "\t", " ", "   ", "|", ",\t"]),
    decimal_comma=st.booleans(),
    quoted=st.booleans(),
    trailing=st.booleans(),
    names=st.sampled_from(["time a b gesture", "Timestamp EMG1 EMG2 CLASS", "t_s ch1 ch2 Label"]),
    title=st.sampled_from(["", "# made today\n", "My arm\n\n", "Subject: 12\nDate: 2024-01-02\n"]),
    blank=st.sampled_from([None, "", "  ", "# a remark"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    final_line_end=st.booleans(),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]),
)
def test_every_dialect_reads_alike(
    tmp_path,
    separator,
    decimal_comma,
    quoted,
    trailing,
    names,
    title,
    blank,
    line_end,
    final_line_end,
    encoding,
):
    rows = [names.split(), *(line.split(",") for line in PLAIN.splitlines()[1:])]
    if decimal_comma and (quoted or "," not in separator):
        rows = [[cell.replace(".", ",") for cell in row] for row in rows]
    if quoted and separator != ",\t":
        rows = [[f'"{cell}"' for cell in row] for row in rows]
    elif separator == ",\t":
        rows = [[cell.replace(",", ".") for cell in row] for row in rows]
    lines = [separator.join(row) + separator * trailing for row in rows]
    if blank is not None:
        lines.insert(30, blank)
    text = (title + "\n".join(lines) + "\n" * final_line_end).replace("\n", line_end)
    recording = read_text(tmp_path, text.encode(encoding))
    np.testing.assert_array_equal(recording.samples, X)
    assert (recording.rate, spans(recording)) == (500, SPANS)
    assert recording.breaks == recording.notes == ()


@pytest.mark.parametrize(
    "header",
    [
        "Forearm,Forearm\nflexor,extensor",
        "flexor,extensor\nmV,mV",
        "Trial of today,\n,\nflexor,extensor",
        "sep=,\nflexor,extensor",
        "# flexor,extensor",
        "Subject,12\nflexor:,extensor:",
    ],
)
def test_the_header_is_found_among_other_rows(tmp_path, header):
    recording = read_text(tmp_path, table(*X.T, header=header), rate=500)
    assert recording.channels == ("flexor", "extensor")
    np.testing.assert_array_equal(recording.samples, X)


@pytest.mark.parametrize("header", ["0,1", "My arm,", "My arm"])
def test_neither_a_title_nor_pandas_numbers_are_a_sample(tmp_path, header):
    recording = read_text(tmp_path, table(*X.T, header=header), rate=500)
    np.testing.assert_array_equal(recording.samples, X)
    assert all(name.startswith("ch") for name in recording.channels)


def test_units_in_a_header_with_spaces_between(tmp_path):
    text = table(TIME * 1000, *X.T, header="Time (ms) a [mV] b [mV]", separator=" ")
    recording = read_text(tmp_path, text)
    assert (recording.rate, recording.channels, recording.notes) == (500, ("a [mV]", "b [mV]"), ())


def test_one_column_with_decimal_commas_is_not_two(tmp_path):
    text = table(X[:, 0]).replace(".", ",")
    np.testing.assert_array_equal(read_text(tmp_path, text, rate=500).samples, X[:, :1])


@pytest.mark.parametrize("form", ["{:04},{:04}", "[{}, {}]", "({}, {})", "{},{};"])
def test_rows_as_programs_print_them(tmp_path, form):
    values = X.astype(int) + 512
    text = "".join(form.format(*row) + "\n" for row in values)
    np.testing.assert_array_equal(read_text(tmp_path, text, rate=500).samples, values)


def test_decimal_commas_between_commas_are_refused(tmp_path):
    with pytest.raises(EmgError, match="Line 1 has 4 names, but the rows have 7"):
        read_text(tmp_path, PLAIN.replace(".", ","))


def test_thousands_separators_are_not_guessed(tmp_path):
    values = [f"{value:,}" for value in (X[:, 0] + 1000).astype(int)]
    with pytest.raises(EmgError, match="thousands"):
        read_text(tmp_path, table(TIME, values, header="time\temg", separator="\t"))


def test_a_code_page_is_never_guessed_silently(tmp_path):
    text = PLAIN.replace("rest", "покой").encode("cp1251")
    assert "--encoding" in notes(read_text(tmp_path, text))
    korean = PLAIN.replace("rest", "뷕렛샅").encode("cp949")
    assert "--encoding" in notes(read_text(tmp_path, korean))
    recording = read_text(tmp_path, text, encoding="cp1251")
    assert (recording.gestures[0], recording.notes) == ("покой", ())
    with pytest.raises(EmgError, match="--encoding"):
        read_text(tmp_path, text, encoding="rot13")


def test_quotes_inside_a_label_and_a_line_break_inside_quotes(tmp_path):
    text = PLAIN.replace("rest", '2" ball').replace("Wrist Flexion", '"Wrist\nFlexion"')
    recording = read_text(tmp_path, text)
    assert (recording.gestures, len(recording.samples)) == (('2"_ball', "wrist_flexion"), 120)


def test_windows_1252_needs_no_option(tmp_path):
    text = PLAIN.replace("rest", "détente").encode("cp1252")
    assert read_text(tmp_path, text).gestures[0] == "détente"


@pytest.mark.parametrize(
    ("line", "rate"),
    [
        ("# Sampling Rate (Hz):= 1000.00", 1000),
        ("Sample rate,2 kHz", 2000),
        ("# fs=512", 512),
        ("% sampling_frequency: 1,000 Hz", 1000),
        ("# sample_rate_hz: 250", 250),
    ],
)
def test_a_rate_above_the_table(tmp_path, line, rate):
    assert read_text(tmp_path, table(*X.T, header=f"{line}\na,b")).rate == rate


def test_a_baud_rate_is_no_sampling_rate(tmp_path):
    with pytest.raises(EmgError, match="--rate"):
        read_text(tmp_path, table(*X.T, header="# baud rate: 9600\na,b"))
