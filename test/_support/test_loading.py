"""The one loader refuses what would cost much time or memory, and gives no traceback."""

import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_prosthesis._support.loading import MOST_BYTES, parse_json, read_yaml
from emg_prosthesis.errors import EmgError

ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a: " + "[" * 5000 + "]" * 5000, "nest"),
        ("a: " + "[" * 40 + "]" * 40, "nested more than 32"),
        ("a: 2026-13-45", "not valid YAML"),
        ("a: !!timestamp soon", "not valid YAML"),
        ("a: !!bool perhaps", "not valid YAML"),
        ("a: " + "9" * 5000, "more than 100 digits"),
        ('a: !!int "' + "9" * 400 + '"', "more than 100 digits"),
        (ALIASES, "more than 50,000 values"),
        ("a: &a [*a]", "more than 50,000 values"),
        ("a: [" + "1," * 400_000 + "]", "more than 50,000 values"),
        ("a: 1\n" * MOST_BYTES, "more than 1 MB"),
    ],
    ids=lambda value: value[:20],
)
def test_yaml_beyond_a_limit_is_refused_before_it_is_built(tmp_path, text, words):
    (path := tmp_path / "poses.yaml").write_text(text)
    tracemalloc.start()
    with pytest.raises(EmgError, match=f"The pose file .* {words}"):
        read_yaml(path, "pose file")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4 * MOST_BYTES


def test_a_few_aliases_and_a_long_text_are_fine(tmp_path):
    (path := tmp_path / "a.yaml").write_text(f"a: &a {{x: 1}}\nb: {{<<: *a}}\nc: '{'1' * 999}'")
    assert read_yaml(path, "file") == {"a": {"x": 1}, "b": {"x": 1}, "c": "1" * 999}


@pytest.mark.parametrize(
    "value",
    ["[" * 40 + "]" * 40, "[" * 9000 + "]" * 9000, "9" * 400, "[" + "[]," * 60_000 + "1]"],
    ids=len,
)
def test_json_beyond_a_limit_is_refused(value):
    with pytest.raises(EmgError, match="more than"):
        parse_json(f'{{"a": {value}}}'.encode())


@given(st.lists(st.sampled_from([*"[]{}:,-?&*!|>'\"\n \0", "a", "1", "!!int ", "<<", "2026-1-1"])))
def test_any_text_gives_a_mapping_or_a_clear_error(tmp_path_factory, pieces):
    (path := tmp_path_factory.getbasetemp() / "any.yaml").write_text("".join(pieces))
    try:
        assert isinstance(read_yaml(path, "file"), dict)
    except EmgError as error:
        assert str(path) in str(error)
