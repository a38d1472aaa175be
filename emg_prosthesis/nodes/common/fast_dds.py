"""Keeps Fast DDS from hanging when the last node of a process is destroyed.

ROS then removes its discovery listener, and Fast DDS waits, with no deadline, for a call of that
listener to end. As the PyPI wheels are built, "no deadline" overflows, and the wait spins without
giving up the lock that the call needs to end. Nodes that leave together keep each other's
listeners busy, so it happens at Ctrl-C. A wait with a deadline works, and leaves ROS's own with
nothing to wait for. rclpy cannot ask for it, hence the C++ names.
"""

import ctypes
import os
from ctypes import c_int64, c_uint32, c_void_p

_DDS = "8eprosima7fastdds3dds"
_FACTORY = f"_ZN{_DDS}24DomainParticipantFactory12get_instanceEv"
_PARTICIPANT = f"_ZNK{_DDS}24DomainParticipantFactory18lookup_participantEj"
_SET_LISTENER = (
    f"_ZN{_DDS}17DomainParticipant12set_listener"
    "EPNS1_25DomainParticipantListenerENSt6chrono8durationIlSt5ratioILl1ELl1EEEE"
)
_WAIT_SECONDS = 5


def stop_discovering(domain: int) -> bool:
    """Call it before destroying the last node. False if there is no such Fast DDS to stop."""
    try:
        library = ctypes.CDLL("librmw_fastrtps_shared_cpp.so", os.RTLD_NOLOAD)
        factory = ctypes.CFUNCTYPE(c_void_p)((_FACTORY, library))
        find = ctypes.CFUNCTYPE(c_void_p, c_void_p, c_uint32)((_PARTICIPANT, library))
        listen = ctypes.CFUNCTYPE(c_uint32, c_void_p, c_void_p, c_int64)((_SET_LISTENER, library))
    except (OSError, AttributeError):
        return False
    participant = find(factory(), domain)
    return bool(participant) and listen(participant, None, _WAIT_SECONDS) == 0
