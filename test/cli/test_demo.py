from emg_prosthesis.cli import demo
from emg_prosthesis.learning.online.profiles import DEMO, Profiles
from emg_prosthesis.learning.training import train
from emg_prosthesis.sources.stand_ins.simulator import simulated_recording


def test_the_demo_closes_the_hand_while_it_turns_the_wrist(ros):
    from sensor_msgs.msg import JointState

    process = ros.start_command("demo", "--no-browser", "--console-port=0")
    states = ros.collect(JointState, "joint_states")

    def both_move():
        if len(states) < 2:
            return False
        before, after = (dict(zip(s.name, s.position, strict=True)) for s in states[-2:])
        return all(after[j] > before[j] + 0.005 for j in ("wrist_rotation", "middle_pip"))

    ros.wait_for(lambda: both_move() and demo.PAIR in process.output, 120)
    assert process.stop() == 0


def test_a_saved_demo_without_the_pair_is_kept(ros):
    Profiles().save(DEMO, train(simulated_recording(("rest", "open", "close"), seconds=1)))
    process = ros.start_command("demo", "--no-browser", "--console-port=0", "--duration=0.1")
    assert process.popen.wait(60) == 0
    assert "add --fresh" in process.output
    assert len(Profiles().load(DEMO).gestures) == 3


def test_the_demo_moves_no_real_hand(cli):
    code, _, error = cli("demo", "--hand=arduino")
    assert (code, "no real hand" in error) == (2, True)
