from itertools import pairwise

from support.needs import need_module

need_module("rclpy")
from diagnostic_msgs.msg import DiagnosticArray

from emg_prosthesis.msg import EmgChunk


def test_a_replay_waits_for_a_listener_and_arrives_whole(ros, tmp_path):
    recording = tmp_path / "count.csv"
    recording.write_text("a,b\n" + "".join(f"{n % 7},{n % 11}\n" for n in range(810)))
    reports = ros.collect(DiagnosticArray, "/diagnostics")
    node = ros.start_node("emg_driver", source="replay", file=recording, rate=1000)
    ros.wait_for(lambda: any("Waiting for a subscriber" in r.status[0].message for r in reports))
    chunks = ros.collect(EmgChunk, "emg/raw")
    ros.wait_for(lambda: sum(len(chunk.samples) for chunk in chunks) == 1620)
    values = [value for chunk in chunks for value in chunk.samples]
    assert values == [value for n in range(810) for value in (n % 7, n % 11)]
    assert all(a.first_sample // 25 < b.first_sample // 25 for a, b in pairwise(chunks))
    assert (chunks[0].first_sample, chunks[0].rate, chunks[0].synthetic) == (0, 1000, False)
    ros.wait_for(lambda: "has ended" in reports[-1].status[0].message)
    assert node.stop() == 0


def test_a_device_without_a_port_is_a_short_error(ros):
    node = ros.start_node("emg_driver", source="serial")
    assert node.popen.wait(60) == 2
    assert "needs its serial port" in node.output
    assert "Traceback" not in node.output
