# The Fitts test's cursor and target. Both axes run from -1 to 1.
std_msgs/Header header
# The gestures that move the cursor left, right, down and up.
string[4] gestures
float32[2] cursor
float32[2] target
float32 radius
bool on_target
