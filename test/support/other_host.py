"""Run inside fresh namespaces: a hand here, and a node on a second host that names this one.

The argument is a folder for logs and results. With "visit" as well, this is that node.
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

from std_srvs.srv import Trigger

from emg_prosthesis._support.process import PROFILE_VARIABLES
from emg_prosthesis.bringup.discovery import RANGE
from support.processes import descendants
from support.ros import Ros
from support.two_hosts import make_second_host

HERE, THERE = "10.77.0.1", "10.77.0.2"
#: Longer than the 3 s between a node's announcements.
FURTHER_SECONDS = 4.0


def visit(folder):
    """Release the hand that has let us in, and say what else was seen by then."""
    ros = Ros(Path(folder), int(os.environ["ROS_DOMAIN_ID"]))
    released = ros.call(Trigger, "/control/hand/release").success
    end = time.monotonic() + FURTHER_SECONDS
    ros.wait_for(lambda: time.monotonic() > end)
    namespaces = {namespace for _, namespace in ros.node.get_node_names_and_namespaces()}
    ros.close()
    print(json.dumps({"released": released, "seen": sorted(namespaces)}))


def addresses(process):
    pids = [process.popen.pid, *(child.name for child in descendants(process.popen.pid))]
    sockets = subprocess.check_output(["ss", "-tulnpH"], text=True).splitlines()
    ours = (line for line in sockets if any(f"pid={pid}," in line for pid in pids))
    return sorted({line.split()[4].rpartition(":")[0] for line in ours})


def main(folder):
    there = make_second_host()
    for name in (RANGE, *PROFILE_VARIABLES):  # our own node is an ordinary one, with no settings
        os.environ.pop(name, None)
    ros = Ros(Path(folder), int(os.environ["ROS_DOMAIN_ID"]))
    nodes = ["run", "--console-port=0", "--nodes"]
    default = ros.start_command(*nodes, "hand_interface,console", "--namespace=default")
    peers = {**os.environ, "ROS_STATIC_PEERS": THERE}
    control = ros.start_command(*nodes, "hand_interface", "--namespace=control", env=peers)
    result = {"local": ros.call(Trigger, "/default/hand/release").success}
    ros.wait_for(lambda: "The console is at" in default.output)
    visitor = {**os.environ, RANGE: "LOCALHOST", "ROS_STATIC_PEERS": HERE}
    command = [*there, sys.executable, "-m", __spec__.name, folder, "visit"]
    result |= json.loads(subprocess.check_output(command, env=visitor))
    result |= {"default": addresses(default), "control": addresses(control)}
    Path(folder, "result.json").write_text(json.dumps(result))
    ros.close()


if __name__ == "__main__":
    (visit if "visit" in sys.argv[2:] else main)(sys.argv[1])
