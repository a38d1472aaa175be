"""The ROS client through which the console and the terminal reach the graph."""
