# The speed of each part of an action that is several movements at once, such as close+pronation.
# It is sent just before the Gesture that has that action, and only for such actions.
std_msgs/Header header
string[] parts
# 0..1. The highest is the Gesture's speed.
float64[] speeds
