# A scene for a simulated hand: hand:=mujoco or hand:=gazebo, with hand_profile:=block
# The palm faces down over a small block. Pinch it, and extend the wrist to lift it.
side: right
# The length of its edges in metres, and its mass in kilograms.
block: 0.025
mass: 0.04
