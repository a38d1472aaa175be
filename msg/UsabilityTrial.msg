# One trial of the Motion Test or the Target Achievement Control test. Times are in seconds.

string gesture
bool completed
# From the prompt to the first correct decision. NaN if there was none.
float32 selection_time
# NaN if not completed.
float32 completion_time
# Shortest path over the path taken, 0..1. NaN in the Motion Test.
float32 path_efficiency
