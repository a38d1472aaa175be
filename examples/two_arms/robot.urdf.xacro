<?xml version="1.0"?>
<!-- A torso with two rigid arms. On a real robot, the parent of each hand is an arm's flange. -->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro" name="two_arms">
  <xacro:include filename="$(find emg_prosthesis)/urdf/hand.macro.xacro"/>
  <material name="steel"><color rgba="0.45 0.55 0.68 1"/></material>

  <link name="world"/>
  <joint name="torso_mount" type="fixed"><parent link="world"/><child link="torso"/></joint>
  <link name="torso">
    <visual>
      <origin xyz="0 0 0.2"/>
      <geometry><box size="0.14 0.3 0.4"/></geometry>
      <material name="steel"/>
    </visual>
  </link>

  <xacro:macro name="limb" params="name parent xyz rpy length">
    <joint name="${name}_mount" type="fixed">
      <parent link="${parent}"/>
      <child link="${name}"/>
      <origin xyz="${xyz}" rpy="${rpy}"/>
    </joint>
    <link name="${name}">
      <visual><geometry><sphere radius="0.04"/></geometry><material name="steel"/></visual>
      <visual>
        <origin xyz="0 0 ${length / 2}"/>
        <geometry><cylinder radius="0.031" length="${length}"/></geometry>
        <material name="steel"/>
      </visual>
    </link>
  </xacro:macro>

  <xacro:macro name="arm" params="side outward">
    <xacro:limb name="${side}_upper_arm" parent="torso" length="0.2"
                xyz="0 ${outward * 0.17} 0.35" rpy="${-outward * 2.3} 0 0"/>
    <xacro:limb name="${side}_lower_arm" parent="${side}_upper_arm" length="0.12"
                xyz="0 0 0.2" rpy="${outward * 2.3} 0 0"/>
    <xacro:emg_hand parent="${side}_lower_arm" side="${side}" prefix="${side}_">
      <origin xyz="0 0 0.12"/>
    </xacro:emg_hand>
  </xacro:macro>

  <xacro:arm side="left" outward="1"/>
  <xacro:arm side="right" outward="-1"/>
</robot>
