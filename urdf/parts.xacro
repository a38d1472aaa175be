<?xml version="1.0"?>
<!-- The shapes, inertias and joints from which hand.macro.xacro is built. Metres and kilograms. -->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:property name="emg_joints" value="${xacro.load_yaml('../config/joints.yaml')}" lazy_eval="false"/>
  <!-- The simulated servos, per newton metre of a joint's effort: full effort at a lag of 0.25 rad. -->
  <xacro:property name="emg_stiffness" value="4.0"/>
  <xacro:property name="emg_damping" value="0.08"/>
  <xacro:property name="emg_colours" value="${dict(
    shell='0.90 0.91 0.93 1', frame='0.20 0.22 0.26 1', pad='0.33 0.36 0.41 1', accent='0.05 0.60 0.68 1')}"/>
  <xacro:property name="emg_along" value="${dict(x='0 1.5707963 0', y='1.5707963 0 0', z='0 0 0')}"/>

  <!-- A shape is drawn if it has a colour, and collides if it is solid.
       RViz 2 paints a whole link in the colour of its first shape, so the shell comes first. -->
  <xacro:macro name="emg_shape" params="xyz rpy colour solid *geometry">
    <xacro:if value="${colour != ''}">
      <visual>
        <origin xyz="${xyz}" rpy="${rpy}"/>
        <geometry><xacro:insert_block name="geometry"/></geometry>
        <material name="emg_${colour}"><color rgba="${emg_colours[colour]}"/></material>
      </visual>
    </xacro:if>
    <xacro:if value="${solid}">
      <collision>
        <origin xyz="${xyz}" rpy="${rpy}"/>
        <geometry><xacro:insert_block name="geometry"/></geometry>
      </collision>
    </xacro:if>
  </xacro:macro>

  <xacro:macro name="emg_ball" params="xyz radius colour:='' solid:=false">
    <xacro:emg_shape xyz="${xyz}" rpy="0 0 0" colour="${colour}" solid="${solid}">
      <sphere radius="${radius}"/>
    </xacro:emg_shape>
  </xacro:macro>

  <xacro:macro name="emg_rod" params="xyz radius length along:=z colour:='' solid:=false">
    <xacro:emg_shape xyz="${xyz}" rpy="${emg_along[along]}" colour="${colour}" solid="${solid}">
      <cylinder radius="${radius}" length="${length}"/>
    </xacro:emg_shape>
  </xacro:macro>

  <xacro:macro name="emg_block" params="xyz size colour:='' solid:=false">
    <xacro:emg_shape xyz="${xyz}" rpy="0 0 0" colour="${colour}" solid="${solid}">
      <box size="${size}"/>
    </xacro:emg_shape>
  </xacro:macro>

  <!-- A plate across x with rounded edges. Its corners' centres are at +-y, and at z0 and z1. -->
  <xacro:macro name="emg_plate" params="x y z0 z1 radius colour">
    <xacro:emg_block xyz="${x} 0 ${(z0 + z1) / 2}" size="${2 * radius} ${2 * y} ${z1 - z0}" colour="${colour}"/>
    <xacro:emg_rod xyz="${x} ${y} ${(z0 + z1) / 2}" radius="${radius}" length="${z1 - z0}" colour="${colour}"/>
    <xacro:emg_rod xyz="${x} ${-y} ${(z0 + z1) / 2}" radius="${radius}" length="${z1 - z0}" colour="${colour}"/>
    <xacro:emg_rod xyz="${x} 0 ${z0}" along="y" radius="${radius}" length="${2 * y}" colour="${colour}"/>
    <xacro:emg_rod xyz="${x} 0 ${z1}" along="y" radius="${radius}" length="${2 * y}" colour="${colour}"/>
    <xacro:emg_ball xyz="${x} ${y} ${z0}" radius="${radius}" colour="${colour}"/>
    <xacro:emg_ball xyz="${x} ${-y} ${z0}" radius="${radius}" colour="${colour}"/>
    <xacro:emg_ball xyz="${x} ${y} ${z1}" radius="${radius}" colour="${colour}"/>
    <xacro:emg_ball xyz="${x} ${-y} ${z1}" radius="${radius}" colour="${colour}"/>
  </xacro:macro>

  <!-- A solid cylinder along z. `extra` is added to each of its moments. -->
  <xacro:macro name="emg_rod_inertia" params="mass radius length z extra:=0">
    <xacro:property name="across" value="${mass * (3 * radius**2 + length**2) / 12 + extra}"/>
    <inertial>
      <origin xyz="0 0 ${z}"/>
      <mass value="${mass}"/>
      <inertia ixx="${across}" iyy="${across}" izz="${mass * radius**2 / 2 + extra}" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </xacro:macro>

  <xacro:macro name="emg_block_inertia" params="mass x y length z">
    <inertial>
      <origin xyz="0 0 ${z}"/>
      <mass value="${mass}"/>
      <inertia ixx="${mass * (y**2 + length**2) / 12}" iyy="${mass * (x**2 + length**2) / 12}"
               izz="${mass * (x**2 + y**2) / 12}" ixy="0" ixz="0" iyz="0"/>
    </inertial>
  </xacro:macro>

  <xacro:macro name="emg_joint" params="name parent child xyz rpy:='0 0 0' axis:='0 1 0' prefix:=^">
    <xacro:property name="limits" value="${emg_joints[name]}"/>
    <joint name="${prefix}${name}" type="revolute">
      <parent link="${prefix}${parent}"/>
      <child link="${prefix}${child}"/>
      <origin xyz="${xyz}" rpy="${rpy}"/>
      <axis xyz="${axis}"/>
      <limit lower="${limits['lower']}" upper="${limits['upper']}"
             velocity="${limits['speed']}" effort="${limits['effort']}"/>
      <dynamics damping="${limits['effort'] * emg_damping}"/>
    </joint>
  </xacro:macro>

  <!-- One bone along z, which bends toward +x. The last of a digit ends in a rubber tip. -->
  <xacro:macro name="emg_bone" params="name length radius last:=false prefix:=^ gear_inertia:=^">
    <xacro:property name="shaft" value="${length - radius if last else length}"/>
    <link name="${prefix}${name}">
      <xacro:emg_rod xyz="0 0 ${shaft / 2}" radius="${radius}" length="${shaft - radius * 0.9}" colour="shell"/>
      <xacro:emg_ball xyz="0 0 0" radius="${radius * 1.04}" colour="frame"/>
      <xacro:emg_rod xyz="0 0 0" along="y" radius="${radius * 0.36}" length="${radius * 2.12}" colour="accent"/>
      <xacro:emg_rod xyz="0 0 ${shaft / 2}" radius="${radius * 0.8}" length="${shaft}" colour="frame"/>
      <xacro:emg_rod xyz="0 0 ${shaft / 2}" radius="${radius}" length="${shaft}" solid="true"/>
      <xacro:unless value="${last}">
        <xacro:emg_ball xyz="0 0 ${shaft}" radius="${radius}" solid="true"/>
      </xacro:unless>
      <xacro:if value="${last}">
        <xacro:emg_ball xyz="0 0 ${shaft}" radius="${radius}" colour="pad"/>
        <!-- Rubber touches over an area. Between two single points, a pinched object would spin. -->
        <xacro:emg_ball xyz="${radius * 0.25} ${radius * 0.4} ${shaft + radius * 0.2}" radius="${radius * 0.48}" solid="true"/>
        <xacro:emg_ball xyz="${radius * 0.25} ${-radius * 0.4} ${shaft + radius * 0.2}" radius="${radius * 0.48}" solid="true"/>
        <xacro:emg_rod xyz="0 0 ${shaft - radius * 0.225}" radius="${radius}" length="${radius * 0.45}" colour="pad"/>
      </xacro:if>
      <xacro:emg_rod_inertia mass="${1400 * pi * radius**2 * length}" radius="${radius}" length="${length}"
                             z="${length / 2}" extra="${gear_inertia}"/>
    </link>
  </xacro:macro>

  <!-- The frame <digit>_tip lies on the skin, between the end of the digit and its pad. -->
  <xacro:macro name="emg_tip" params="digit length radius prefix:=^">
    <xacro:emg_bone name="${digit}_distal" length="${length}" radius="${radius}" last="true"/>
    <link name="${prefix}${digit}_tip"/>
    <joint name="${prefix}${digit}_tip_mount" type="fixed">
      <parent link="${prefix}${digit}_distal"/>
      <child link="${prefix}${digit}_tip"/>
      <origin xyz="${radius * 0.6} 0 ${length - radius * 0.2}"/>
    </joint>
  </xacro:macro>

  <!-- Fingers fan out when open, and are turned so that their tips draw together as they bend. -->
  <xacro:macro name="emg_finger" params="name y z length radius fan turn mirror:=^">
    <xacro:emg_joint name="${name}_mcp" parent="palm" child="${name}_proximal"
                     xyz="0 ${mirror * y} ${z}" rpy="${-mirror * fan} 0 ${-mirror * turn}"/>
    <xacro:emg_bone name="${name}_proximal" length="${length * 0.46}" radius="${radius}"/>
    <xacro:emg_joint name="${name}_pip" parent="${name}_proximal" child="${name}_middle" xyz="0 0 ${length * 0.46}"/>
    <xacro:emg_bone name="${name}_middle" length="${length * 0.28}" radius="${radius * 0.91}"/>
    <xacro:emg_joint name="${name}_dip" parent="${name}_middle" child="${name}_distal" xyz="0 0 ${length * 0.28}"/>
    <xacro:emg_tip digit="${name}" length="${length * 0.26}" radius="${radius * 0.82}"/>
  </xacro:macro>
</robot>
