import pytest
from hypothesis import given
from hypothesis import strategies as st

from emg_prosthesis.console.commands import COMMANDS, checked_fields
from emg_prosthesis.console.web.access import Access, listen, page_address
from emg_prosthesis.errors import EmgError

LOCAL = Access("127.0.0.1", "")


@pytest.mark.parametrize("host", ["127.0.0.1:8470", "LOCALHOST:9000", "[::1]:8470", "localhost"])
def test_this_computer_s_names_are_accepted(host):
    assert LOCAL.is_own(host, None, "127.0.0.1")
    assert LOCAL.is_own(host, f"http://{host}", "127.0.0.1")


@pytest.mark.parametrize(
    "host", ["", "other.test", "localhost.other.test", "127.0.0.1.other.test", "a@localhost", "[x]"]
)
def test_other_names_are_refused(host):
    assert not LOCAL.is_own(host, None, "127.0.0.1")


@pytest.mark.parametrize("origin", ["", "null", "http://other.test", "http://127.0.0.1:8471"])
def test_other_origins_are_refused(origin):
    assert not LOCAL.is_own("127.0.0.1:8470", origin, "127.0.0.1")


def test_beyond_loopback_only_the_address_that_was_reached_is_accepted():
    access = Access("0.0.0.0", "a-long-secret")
    assert access.is_own("192.0.2.7:8470", None, "192.0.2.7")
    assert not access.is_own("192.0.2.8:8470", None, "192.0.2.7")


@given(st.text(), st.text())
def test_only_the_token_or_its_cookie_admits(token, cookie):
    access = Access("0.0.0.0", "a-long-secret")
    assert not access.admits(token, cookie)
    assert access.admits("a-long-secret", cookie) and access.admits(token, access.cookie)


@pytest.mark.parametrize(
    ("host", "token", "words"),
    [("0.0.0.0", "", "--console-token"), ("127.0.0.1", "short", "8 to 200")],
)
def test_an_open_or_weakly_guarded_console_is_refused(host, token, words):
    with pytest.raises(EmgError, match=words):
        listen(host, 0, token)


def test_the_address_names_the_port_that_was_taken():
    with listen("localhost", 0, "") as listener:
        assert page_address(listener) == f"http://127.0.0.1:{listener.getsockname()[1]}"


FIELDS = sorted({field for command in COMMANDS.values() for field in command.fields})
VALUES = st.recursive(st.none() | st.booleans() | st.integers() | st.floats() | st.text(), st.lists)


@given(st.sampled_from(list(COMMANDS)) | VALUES, st.dictionaries(st.sampled_from(FIELDS), VALUES))
def test_any_command_is_refused_or_has_the_right_types(name, given_fields):
    try:
        fields = checked_fields(name, given_fields)
    except EmgError:
        return
    for key, value in fields.items():
        example = COMMANDS[name].fields[key]
        assert type(value) is (str if isinstance(example, dict) else type(example))


def test_a_whole_level_is_taken_as_a_number():
    assert repr(checked_fields("set_sensitivity", {"level": 1})) == "{'level': 1.0}"
