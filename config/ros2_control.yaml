# For controller_manager. A controller named hand listens on hand/joint_trajectory,
# which is where hand_controller publishes.
controller_manager:
  ros__parameters:
    update_rate: 100
    joint_state_broadcaster:
      type: joint_state_broadcaster/JointStateBroadcaster
    hand:
      type: joint_trajectory_controller/JointTrajectoryController

hand:
  ros__parameters:
    joints: [
      wrist_rotation, wrist_flexion,
      thumb_opposition, thumb_cmc, thumb_mcp, thumb_ip,
      index_mcp, index_pip, index_dip,
      middle_mcp, middle_pip, middle_dip,
      ring_mcp, ring_pip, ring_dip,
      little_mcp, little_pip, little_dip,
      ]
    command_interfaces: [position]
    state_interfaces: [position, velocity]
    # Each point goes on from the last command. Starting from the measured position would loosen a grip.
    # This needs joint_trajectory_controller 4.22 or later. Before it, use open_loop_control: true.
    interpolate_from_desired_state: true
