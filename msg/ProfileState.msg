# The profile in use. Latched, and sent on change.

std_msgs/Header header
string profile
# Differs after each change that someone asked for, and after a restart. Keeping up leaves it.
string revision
# What trainer/undo would take back, such as "the calibration". Empty if there is nothing.
string undoes
# Why the newest change is not on the disk yet. Empty once all is saved.
string problem
# The model's preset. With no model, it is the trainer's parameter of that name.
string preset
# All that the wearer has chosen, as a JSON object. Later releases may add keys.
string choices
