<?xml version="1.0"?>
<!-- An adult's hand, 19 cm from wrist to fingertip. The fingers point along +z, the palm faces +x. -->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:include filename="parts.xacro"/>
  <xacro:include filename="control.xacro"/>

  <!-- Gazebo's joints have no inertia of their own, as a gearbox has, and bare fingers are so light
       that they thrash. There, set gear_inertia to 0.001: it is added to each link of the digits. -->
  <xacro:macro name="emg_hand" params="parent side:=right prefix:='' gear_inertia:=0 *origin">
    <xacro:if value="${side not in ('right', 'left')}">
      ${xacro.fatal('side must be right or left')}
    </xacro:if>
    <!-- The thumb is on the +y side of a right hand. -->
    <xacro:property name="mirror" value="${1 if side == 'right' else -1}"/>

    <joint name="${prefix}forearm_mount" type="fixed">
      <parent link="${parent}"/>
      <child link="${prefix}forearm"/>
      <xacro:insert_block name="origin"/>
    </joint>
    <link name="${prefix}forearm">
      <xacro:emg_rod xyz="0 0 0.03" radius="0.029" length="0.06" colour="shell" solid="true"/>
      <xacro:emg_rod xyz="0 0 0.004" radius="0.031" length="0.008" colour="frame"/>
      <xacro:emg_rod xyz="0 0 0.0615" radius="0.0275" length="0.003" colour="accent"/>
      <xacro:emg_rod_inertia mass="0.15" radius="0.029" length="0.06" z="0.03"/>
    </link>

    <xacro:emg_joint name="wrist_rotation" parent="forearm" child="wrist" xyz="0 0 0.063" axis="0 0 ${-mirror}"/>
    <link name="${prefix}wrist">
      <xacro:emg_rod xyz="0 0 0.005" radius="0.026" length="0.01" colour="frame" solid="true"/>
      <xacro:emg_block xyz="0 0 0.017" size="0.024 0.04 0.016" colour="frame"/>
      <xacro:emg_rod xyz="0 0 0.025" along="y" radius="0.015" length="0.046" colour="frame"/>
      <xacro:emg_rod xyz="0 0 0.025" along="y" radius="0.006" length="0.049" colour="accent"/>
      <xacro:emg_rod_inertia mass="0.07" radius="0.024" length="0.034" z="0.014"/>
    </link>

    <xacro:emg_joint name="wrist_flexion" parent="wrist" child="palm" xyz="0 0 0.025"/>
    <link name="${prefix}palm">
      <xacro:emg_plate x="0" y="0.017" z0="0.016" z1="0.05" radius="0.0135" colour="shell"/>
      <xacro:emg_plate x="0" y="0.0285" z0="0.034" z1="0.074" radius="0.0135" colour="shell"/>
      <xacro:emg_plate x="0.0085" y="0.025" z0="0.046" z1="0.073" radius="0.007" colour="pad"/>
      <xacro:emg_plate x="-0.0105" y="0.016" z0="0.036" z1="0.068" radius="0.0045" colour="frame"/>
      <xacro:emg_rod xyz="-0.015 0 0.052" along="x" radius="0.005" length="0.001" colour="accent"/>
      <xacro:emg_rod xyz="0 ${mirror * 0.0315} 0.086" radius="0.009" length="0.016" colour="shell"/>
      <xacro:emg_rod xyz="0 ${mirror * 0.0105} 0.087" radius="0.009" length="0.018" colour="shell"/>
      <xacro:emg_rod xyz="0 ${mirror * -0.0105} 0.085" radius="0.009" length="0.016" colour="shell"/>
      <xacro:emg_rod xyz="0 ${mirror * -0.031} 0.081" radius="0.0085" length="0.012" colour="shell"/>
      <xacro:emg_block xyz="0.001 0 0.054" size="0.029 0.08 0.06" solid="true"/>
      <!-- The heel of the hand. Without it, the little finger squeezes a bottle out at the wrist. -->
      <xacro:emg_ball xyz="0.014 ${mirror * -0.021} 0.04" radius="0.016" colour="shell" solid="true"/>
      <xacro:emg_block_inertia mass="0.2" x="0.027" y="0.08" length="0.085" z="0.048"/>
    </link>

    <!-- The middle of a bottle of 6 cm that lies in the palm, for a planner to aim with. -->
    <link name="${prefix}grasp_frame"/>
    <joint name="${prefix}grasp_frame_mount" type="fixed">
      <parent link="${prefix}palm"/>
      <child link="${prefix}grasp_frame"/>
      <origin xyz="0.047 0 0.088"/>
    </joint>

    <xacro:emg_finger name="index" y="0.0315" z="0.097" length="0.088" radius="0.0088" fan="0.05" turn="0.085"/>
    <xacro:emg_finger name="middle" y="0.0105" z="0.099" length="0.095" radius="0.0088" fan="0" turn="0"/>
    <xacro:emg_finger name="ring" y="-0.0105" z="0.096" length="0.089" radius="0.0086" fan="-0.05" turn="-0.03"/>
    <xacro:emg_finger name="little" y="-0.031" z="0.090" length="0.073" radius="0.008" fan="-0.13" turn="-0.07"/>

    <!-- Opposition swings the thumb from beside the palm to in front of it. The first bone stands
         almost square to the fingers and the axis leans, so that the swing clears a bottle in the
         palm. The next bone starts bent, and reaches round it. -->
    <xacro:emg_joint name="thumb_opposition" parent="palm" child="thumb_base"
                     xyz="0.014 ${mirror * 0.021} 0.026" rpy="${-mirror * 0.37} 0.01 ${-mirror * 0.04}"
                     axis="${mirror * 0.2066} 0.1783 ${-mirror * 0.962}"/>
    <link name="${prefix}thumb_base">
      <xacro:emg_ball xyz="0 ${mirror * 0.003} 0" radius="0.016" colour="shell"/>
      <xacro:emg_ball xyz="0 0 0" radius="0.012" solid="true"/>
      <xacro:emg_rod_inertia mass="0.02" radius="0.013" length="0.024" z="0" extra="${gear_inertia}"/>
    </link>
    <xacro:emg_joint name="thumb_cmc" parent="thumb_base" child="thumb_metacarpal"
                     xyz="0 ${mirror * 0.012} 0" rpy="0 -1.35 ${-mirror * pi / 2}"/>
    <xacro:emg_bone name="thumb_metacarpal" length="0.042" radius="0.0115"/>
    <xacro:emg_joint name="thumb_mcp" parent="thumb_metacarpal" child="thumb_proximal"
                     xyz="0 0 0.042" rpy="0 0.5 0"/>
    <xacro:emg_bone name="thumb_proximal" length="0.038" radius="0.01"/>
    <xacro:emg_joint name="thumb_ip" parent="thumb_proximal" child="thumb_distal" xyz="0 0 0.038"/>
    <xacro:emg_tip digit="thumb" length="0.032" radius="0.009"/>
  </xacro:macro>
</robot>
