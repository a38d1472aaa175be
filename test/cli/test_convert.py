import numpy as np

from emg_prosthesis.recordings import read_recording
from support.tables import noise, spans, table

X = noise()
TEXT = table(*X.T, [""] * 100 + [1] * 20, header="a;b;class", separator=";").replace(".", ",")


def test_to_a_bag_and_back(cli, tmp_path):
    (tmp_path / "a.txt").write_text(TEXT)
    options = ["--rate", 500, "--labels", "1=open", "--channels", "b"]
    assert cli("convert", tmp_path / "a.txt", "-o", tmp_path / "b.mcap", *options)[0] == 0
    assert cli("convert", tmp_path / "b.mcap", "-o", tmp_path / "c.csv")[0] == 0
    recording = read_recording(tmp_path / "c.csv")
    np.testing.assert_array_equal(recording.samples, X[:, 1:])
    assert (recording.rate, spans(recording)) == (500, [(100, 120, "open", 1)])


def test_nothing_is_replaced_unasked_and_the_input_never(cli, tmp_path):
    source, old, link = (tmp_path / name for name in ("a.csv", "old.csv", "link.csv"))
    source.write_text(TEXT)
    old.write_text("old")
    link.symlink_to(source)
    for given, output, *force in [
        (source, old),
        (source, source, "--force"),
        (link, source, "--force"),
        (tmp_path, source, "--force"),
    ]:
        assert cli("convert", given, "-o", output, "--rate", 500, *force)[0] == 2
    assert (source.read_text(), old.read_text()) == (TEXT, "old")
    assert cli("convert", source, "-o", old, "--rate", 500, "--force")[0] == 0
    assert read_recording(old).rate == 500
