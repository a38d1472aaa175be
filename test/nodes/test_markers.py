import pytest

from support.needs import need_module

need_module("rclpy")

from visualization_msgs.msg import Marker, MarkerArray

from emg_prosthesis.control.reasons import Reason
from emg_prosthesis.msg import FeatureVector, HandStatus, Prompt
from emg_prosthesis.nodes.common import qos
from support.decisions import Decisions


def test_markers_show_the_news_and_drop_it_when_it_is_old(ros):
    ros.start_node("markers", prefix="l_")
    arrays = ros.collect(MarkerArray, "markers")
    features = ros.node.create_publisher(FeatureVector, "emg/features", 1)
    prompts = ros.node.create_publisher(Prompt, "trainer/prompt", qos.LATCHED)

    def publish():
        features.publish(FeatureVector(electrodes=[0, FeatureVector.ELECTRODE_LIFTED, 0]))
        prompts.publish(Prompt(text="Hold pinch"))

    def shown(count):
        markers = arrays[-1].markers if arrays else []
        found = {marker.ns: marker for marker in markers if marker.action == Marker.ADD}
        return found if len(found) == count else None

    timer, decisions = ros.node.create_timer(0.1, publish), Decisions(ros)
    decisions.say("pinch", confidence=0.75, synthetic=True)
    markers = ros.wait_for(lambda: shown(5))
    assert markers["gesture"].text == "pinch 75% (synthetic)"
    assert markers["confidence"].scale.y == pytest.approx(0.09)
    assert markers["prompt"].text == "Hold pinch"
    assert markers["faults"].text == "electrode 2: lifted"
    assert [colour.r > colour.g for colour in markers["electrodes"].colors] == [False, True, False]
    assert {marker.header.frame_id for marker in markers.values()} == {"l_forearm"}

    decisions.say("rest", reason=Reason.STANDBY)
    assert ros.wait_for(lambda: shown(4))["gesture"].text == "STANDBY"

    statuses = ros.node.create_publisher(HandStatus, "hand/status", qos.LATCHED)
    decisions.say("close", confidence=1.0)
    ros.wait_for(lambda: shown(5))
    statuses.publish(HandStatus(enabled=False))
    assert ros.wait_for(lambda: shown(4))["gesture"].text == "STOPPED"
    statuses.publish(HandStatus(enabled=True))

    timer.cancel()
    decisions.timer.cancel()
    ros.wait_for(lambda: (found := shown(1)) and found["gesture"].text == "no signal")
