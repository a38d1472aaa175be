<?xml version="1.0"?>
<!-- The hand alone. To mount it on an arm, include hand.macro.xacro instead. -->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro" name="hand">
  <xacro:arg name="side" default="right"/>
  <xacro:arg name="prefix" default=""/>

  <xacro:include filename="hand.macro.xacro"/>

  <!-- Gazebo anchors a model only by a link of exactly this name. -->
  <link name="world"/>
  <xacro:emg_hand parent="world" side="$(arg side)" prefix="$(arg prefix)">
    <origin xyz="0 0 0" rpy="0 0 0"/>
  </xacro:emg_hand>
</robot>
