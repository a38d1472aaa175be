# The hand in use. Latched, and sent on change.

# hand_interface's parameters of the same names.
string hand
string port
string profile
# hand/jog may move the servos.
bool jogging
# Why the last jog ended early. Empty if it did not.
string problem
# Empty for a hand that has no hand file.
ServoState[] servos
