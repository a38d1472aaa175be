# The state of the hand. Sent on change and at least once a second.

std_msgs/Header header
# The driver's name: virtual, arduino, ...
string hand
# A physical hand, which can hurt someone.
bool real
bool connected
# False after hand/stop, and at the start for a real hand.
bool enabled
# True while hand/release is opening the hand.
bool releasing
# joint_states is measured. Otherwise it is the commanded position.
bool measured
# What is wrong and how to mend it. Empty when all is well.
string problem
