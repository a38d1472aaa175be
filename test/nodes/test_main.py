import sys

HANGING = """
import threading
from emg_prosthesis.bringup.graph import NodePlan
from emg_prosthesis.nodes import main
from emg_prosthesis.nodes.hand_controller import HandController
from emg_prosthesis.nodes.hand_interface import HandInterface

main._TEARDOWN_SECONDS = 0.2
HandController.destroy_node = lambda node: threading.Event().wait()
HandInterface.close = lambda node: print("the hand was closed", flush=True)
main.run_nodes([NodePlan("hand_interface"), NodePlan("hand_controller")], duration=0.01)
"""


def test_a_teardown_that_hangs_ends_the_process_after_the_hand_is_closed(ros):
    process = ros.start(sys.executable, "-c", HANGING)
    assert process.popen.wait(60) == 1
    assert "the hand was closed" in process.output
