# The outcome of a usability test that ran to its end.

std_msgs/Header header
# motion, tac or fitts.
string test
string profile
# 0..1
float64 completion_rate
# The mean over the completed trials, in seconds. NaN if there is none.
float64 completion_time
