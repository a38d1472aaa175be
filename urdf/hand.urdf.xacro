<?xml version="1.0"?>
<!-- The hand alone. To mount it on an arm, include hand.macro.xacro instead. -->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro" name="hand">
  <xacro:arg name="side" default="right"/>
  <xacro:arg name="prefix" default=""/>
  <!-- What else moves the joints: none, gazebo or ros2_control. -->
  <xacro:arg name="control" default="none"/>
  <xacro:arg name="hardware" default="mock_components/GenericSystem"/>
  <xacro:arg name="xyz" default="0 0 0"/>
  <xacro:arg name="rpy" default="0 0 0"/>

  <xacro:include filename="hand.macro.xacro"/>

  <xacro:property name="control" value="$(arg control)"/>

  <!-- Gazebo anchors a model only by a link of exactly this name. -->
  <link name="world"/>
  <xacro:emg_hand parent="world" side="$(arg side)" prefix="$(arg prefix)"
                  gear_inertia="${0.001 if control == 'gazebo' else 0}">
    <origin xyz="$(arg xyz)" rpy="$(arg rpy)"/>
  </xacro:emg_hand>

  <xacro:if value="${control not in ('none', 'gazebo', 'ros2_control')}">
    ${xacro.fatal('control must be none, gazebo or ros2_control')}
  </xacro:if>
  <xacro:if value="${control == 'gazebo'}">
    <xacro:emg_hand_gazebo prefix="$(arg prefix)"/>
  </xacro:if>
  <xacro:if value="${control == 'ros2_control'}">
    <xacro:emg_hand_ros2_control prefix="$(arg prefix)" hardware="$(arg hardware)"/>
  </xacro:if>
</robot>
