import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from emg_prosthesis.control.motion.joints import load_joints
from emg_prosthesis.errors import EmgError
from emg_prosthesis.hands import hand_class
from emg_prosthesis.hands.servos.linkage import Linkage
from support.devices.hands import EMULATORS

SERVO = {"id": 1, "joints": ["index_mcp"], "ends": [400, 800], "speed": 500}
JOINTS = load_joints()
POSES = st.lists(st.floats(0, 1), min_size=18, max_size=18).map(
    lambda shares: JOINTS.lower + np.array(shares) * (JOINTS.upper - JOINTS.lower)
)
ANYTHING = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=5),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=4,
)


def load(folder, **content):
    path = folder / "hand.yaml"
    path.write_text(yaml.safe_dump({"hand": "feetech", "servos": [SERVO], **content}))
    return hand_class("feetech").bus.load_profile(str(path))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ({"hand": "arduino"}, "not 'feetech'"),
        ({"load_limt": 3}, "Did you mean load_limit"),
        ({"series": "xyz"}, "Choose from: hls, scs, sts"),
        ({"servos": []}, "must be a list"),
        ({"servos": [SERVO, SERVO]}, "listed twice"),
        ({"servos": [{**SERVO, "joints": ["index_mpc"]}]}, "Did you mean index_mcp"),
        ({"servos": [{**SERVO, "ends": [5, 5]}]}, "two different ends"),
        ({"servos": [{**SERVO, "speed": float("nan")}]}, "speed of servo 1 is nan"),
        ({"servos": [{**SERVO, "ends": [0, 2000]}], "series": "scs"}, "between 0 and 1023"),
        ({"servos": [SERVO, {**SERVO, "id": 2, "joints": ["index_mcp", "index_pip"]}]}, "share"),
    ],
)
def test_mistakes_are_named(tmp_path, content, words):
    with pytest.raises(EmgError, match=words):
        load(tmp_path, **content)


@given(key=st.sampled_from([*SERVO, "fixed", "series", "baud", "servos", "poses"]), value=ANYTHING)
def test_any_value_loads_or_is_explained(tmp_path, key, value):
    in_servo = key in SERVO or key == "fixed"
    try:
        profile = load(
            tmp_path, **({"servos": [{**SERVO, key: value}]} if in_servo else {key: value})
        )
    except EmgError as error:
        assert "hand.yaml" in str(error)
    else:
        assert np.isfinite(Linkage(profile.servos).to_servos(JOINTS.upper)).all()


@pytest.mark.parametrize("hand", EMULATORS)
@given(pose=POSES, near=POSES)
def test_built_in_profiles_keep_to_their_ends_and_speeds_and_invert(hand, pose, near):
    linkage = Linkage(hand_class(hand).bus.load_profile("").servos)
    values = linkage.to_servos(pose)
    assert ((values >= linkage.low - 1e-6) & (values <= linkage.high + 1e-6)).all()
    assert linkage.to_servos(linkage.to_joints(values, near)) == pytest.approx(values, abs=1e-3)
    after_a_second = linkage.to_servos(pose + linkage.joints.speed)
    assert (np.abs(after_a_second - values) <= linkage.speeds + 1e-6).all()
