<?xml version="1.0"?>
<!-- The SRDF of hand.urdf.xacro. For a hand on an arm, include hand.macro.srdf.xacro instead. -->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro" name="hand">
  <xacro:arg name="prefix" default=""/>
  <xacro:include filename="hand.macro.srdf.xacro"/>
  <xacro:emg_hand_srdf prefix="$(arg prefix)"/>
</robot>
