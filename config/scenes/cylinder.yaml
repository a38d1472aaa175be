# A scene for a simulated hand: hand:=mujoco or hand:=gazebo, with hand_profile:=cylinder
# The hand is level, with its thumb up.
side: right
# A bottle stands at the palm, on a stand that is taken away once the hand grips it.
# Metres and kilograms. A radius of 0 means no bottle.
radius: 0.025
mass: 0.25
# Add `window: true` for MuJoCo's own window, or `window: false` to keep Gazebo's shut.
