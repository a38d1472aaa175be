import sys

from support.needs import need_module

need_module("rclpy")

# Slow work lies between each reset and the executor's look at the timer, as in a busy graph.
BUSY_NODE = """
import time
from emg_prosthesis.nodes.main import _executor, ros_context
with ros_context():
    from emg_prosthesis.nodes.common.alarm import Alarm
    from emg_prosthesis.nodes.common.base import ProsthesisNode
    node, ticks = ProsthesisNode("busy"), []
    def tick():
        ticks.append(time.monotonic())
        alarm.set(0.002)
        time.sleep(0.003 * (len(ticks) % 2))
    alarm, executor = Alarm(node, 0.002, tick), _executor()
    executor.add_node(node)
    while len(ticks) < 200:
        executor.spin_once(timeout_sec=0.1)
    print("shortest", min(b - a for a, b in zip(ticks, ticks[1:])))
    executor.shutdown()
    node.destroy_node()
"""


def test_a_busy_executor_never_rings_it_early(ros):
    process = ros.start(sys.executable, "-c", BUSY_NODE)
    assert process.popen.wait(120) == 0, process.output
    assert float(process.output.partition("shortest")[2].split()[0]) >= 0.0018
