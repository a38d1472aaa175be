import pytest

from emg_prosthesis.errors import EmgError
from emg_prosthesis.hands.simulators.gazebo.world import write_own_world
from emg_prosthesis.hands.simulators.scene import Scene


def test_a_users_world_keeps_its_undeclared_prefixes_and_gains_the_hand(tmp_path):
    own = '<gz:policies><a gz:type="b">1 &lt; 2</a></gz:policies>'
    (tmp_path / "own.sdf").write_text(
        f'<!-- gz sim --verbose --><sdf><world name="w">{own}</world></sdf>'
    )
    text = write_own_world(tmp_path / "own.sdf", Scene(), tmp_path).read_text()
    assert f"{own}<include><uri>{tmp_path / 'hand.urdf'}</uri>" in text


@pytest.mark.parametrize(
    ("text", "words"),
    [("", "cannot be read"), ("<sdf>", "cannot be read"), ("<sdf><model/></sdf>", "no <world>")],
)
def test_what_is_no_world_is_refused(tmp_path, text, words):
    (tmp_path / "own.sdf").write_text(text)
    with pytest.raises(EmgError, match=words):
        write_own_world(tmp_path / "own.sdf", Scene(), tmp_path)
