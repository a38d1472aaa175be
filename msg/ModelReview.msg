# The model in use, described for the wearer. Latched, and sent with each new model.

std_msgs/Header header
# Empty for a model that keeps no examples. Rest is among them.
GestureReview[] gestures
# When each rule fires, worded in electrodes, in the order of Gesture.rule_strengths.
string[] rules
# The model was trained on the simulator.
bool synthetic
