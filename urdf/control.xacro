<?xml version="1.0"?>
<!-- Every joint of config/joints.yaml, for Gazebo and for ros2_control. No joint mimics another. -->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:macro name="emg_gazebo_joints" params="names prefix">
    <xacro:if value="${len(names) > 0}">
      <xacro:property name="effort" value="${emg_joints[names[0]]['effort']}"/>
      <joint_name>${prefix}${names[0]}</joint_name>
      <position_p_gain>${effort * emg_stiffness}</position_p_gain>
      <position_cmd_min>${-effort}</position_cmd_min>
      <position_cmd_max>${effort}</position_cmd_max>
      <xacro:emg_gazebo_joints names="${names[1:]}" prefix="${prefix}"/>
    </xacro:if>
  </xacro:macro>

  <!-- The topics are those of config/gazebo/bridge.yaml. The joints' own damping steadies the servos. -->
  <xacro:macro name="emg_hand_gazebo" params="prefix:=''">
    <gazebo>
      <plugin filename="gz-sim-joint-trajectory-controller-system" name="gz::sim::systems::JointTrajectoryController">
        <topic>/model/hand/joint_trajectory</topic>
        <xacro:emg_gazebo_joints names="${list(emg_joints)}" prefix="${prefix}"/>
      </plugin>
      <plugin filename="gz-sim-joint-state-publisher-system" name="gz::sim::systems::JointStatePublisher">
        <topic>/model/hand/joint_state</topic>
        <update_rate>50</update_rate>
      </plugin>
    </gazebo>
  </xacro:macro>

  <xacro:macro name="emg_ros2_control_joints" params="names prefix">
    <xacro:if value="${len(names) > 0}">
      <joint name="${prefix}${names[0]}">
        <command_interface name="position"/>
        <state_interface name="position"><param name="initial_value">0.0</param></state_interface>
        <state_interface name="velocity"/>
      </joint>
      <xacro:emg_ros2_control_joints names="${names[1:]}" prefix="${prefix}"/>
    </xacro:if>
  </xacro:macro>

  <xacro:macro name="emg_hand_ros2_control" params="prefix:='' hardware:=mock_components/GenericSystem">
    <ros2_control name="${prefix}hand" type="system">
      <hardware><plugin>${hardware}</plugin></hardware>
      <xacro:emg_ros2_control_joints names="${list(emg_joints)}" prefix="${prefix}"/>
    </ros2_control>
  </xacro:macro>
</robot>
