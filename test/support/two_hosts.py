"""Run inside fresh namespaces: the sensor and the hand here, all else on a second host.

Arguments: a folder for logs and results, the model, and the recording to replay.
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

from sensor_msgs.msg import JointState

from emg_prosthesis.bringup.discovery import RANGE
from support.hand_client import seconds
from support.ros import COMMAND, Ros

CUT_SECONDS = 3.0


def shell(script, *prefix):
    subprocess.run([*prefix, "sh", "-ec", script], check=True)


def make_second_host():
    """The words that run a command there. Shared memory must not be a way round the link."""
    own_memory = "mount -t tmpfs tmpfs /dev/shm"
    shell(own_memory)
    command = ["unshare", "--net", "--mount", "sh", "-ec", f"{own_memory}; echo; exec sleep 600"]
    host = subprocess.Popen(command, stdout=subprocess.PIPE)
    host.stdout.readline()
    there = ["nsenter", "--target", str(host.pid), "--net", "--mount", f"--wd={os.getcwd()}"]
    shell(f"ip link add link0 type veth peer name link0 netns {host.pid}")
    for number, prefix in ((1, []), (2, there)):
        address = f"ip address add 10.77.0.{number}/24 dev link0"
        shell(f"{address}; ip link set lo up; ip link set link0 up", *prefix)
    # Fast DDS uses only the interfaces that are running when it starts.
    for prefix in ([], there):
        shell("until ip link show link0 | grep -q 'state UP'; do sleep 0.05; done", *prefix)
    return there


def main(folder, model, recording):
    there = make_second_host()
    os.environ[RANGE] = "SUBNET"
    ros = Ros(Path(folder), int(os.environ["ROS_DOMAIN_ID"]))
    del os.environ[RANGE]
    opened = ["run", "--discovery=subnet", "--model", model, "--nodes"]
    ros.start(*there, *COMMAND, "run", "--nodes=hand_interface", "--namespace=private")
    ros.start(*there, *COMMAND, *opened, "feature_extractor,classifier,hand_controller")
    ros.start_command(*opened, "emg_driver,hand_interface", "--file", recording, "--loop")
    states = ros.collect(JointState, "joint_states")

    def wait_for_motion():
        ros.wait_for(lambda: len(states) > 1 and is_under_way(*states[-2:]))

    def is_under_way(before, after):
        return before.position[1] != after.position[1] and abs(after.position[1]) < 0.3

    wait_for_motion()
    shell("ip link set link0 down", *there)
    cut = time.time()
    ros.wait_for(lambda: seconds(states[-1].header.stamp) > cut + CUT_SECONDS)
    restored = time.time()
    shell("ip link set link0 up", *there)
    wait_for_motion()
    count = len(states)
    ros.wait_for(lambda: len(states) > count + 20)
    result = {
        "cut": cut,
        "restored": restored,
        "times": [seconds(state.header.stamp) for state in states],
        "positions": [list(state.position) for state in states],
        "topics": [name for name, _ in ros.node.get_topic_names_and_types()],
        "exit_codes": [process.stop() for process in ros.processes],
    }
    Path(folder, "result.json").write_text(json.dumps(result))
    ros.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
