"""The hand in Gazebo: finding the program, making its world, and running it."""
