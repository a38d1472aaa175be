# A scene for the mujoco hand: hand:=mujoco hand_profile:=cylinder
# The hand is level, with its thumb up.
side: right
# Show the scene in MuJoCo's own window.
window: false
# A cylinder stands at the palm, on a stand that is taken away once the hand grips it.
# Metres and kilograms. A radius of 0 means no cylinder.
radius: 0.025
mass: 0.25
