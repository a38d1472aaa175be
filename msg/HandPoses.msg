# Where gestures take one hand. Sent once, and again when it changes.

std_msgs/Header header
# Every joint of config/joints.yaml, without a prefix.
string[] joint_names
# For each joint, whether a motor of this hand moves it.
bool[] driven
string[] gestures
# Radians, gesture by gesture, in the order of joint_names. NaN leaves a joint alone.
float64[] angles
