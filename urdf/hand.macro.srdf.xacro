<?xml version="1.0"?>
<!-- What MoveIt needs to know of the hand: its groups, our poses as named states, and which links
     need no collision check. Give it the same prefix as hand.macro.xacro. -->
<robot xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:property name="emg_srdf_joints" value="${list(xacro.load_yaml('../config/joints.yaml'))}" lazy_eval="false"/>
  <xacro:property name="emg_srdf_poses" value="${xacro.load_yaml('../config/poses.yaml')}" lazy_eval="false"/>

  <!-- xacro has no loops, so each of these macros takes a list's first item and calls itself. -->
  <xacro:macro name="emg_srdf_members" params="joints prefix:=^">
    <xacro:if value="${len(joints) > 0}">
      <joint name="${prefix}${joints[0]}"/>
      <xacro:emg_srdf_members joints="${joints[1:]}"/>
    </xacro:if>
  </xacro:macro>

  <!-- A named state gives every joint of its group. One that the pose leaves out is straight. -->
  <xacro:macro name="emg_srdf_angles" params="joints pose prefix:=^">
    <xacro:if value="${len(joints) > 0}">
      <joint name="${prefix}${joints[0]}" value="${pose[joints[0]] if joints[0] in pose else 0.0}"/>
      <xacro:emg_srdf_angles joints="${joints[1:]}" pose="${pose}"/>
    </xacro:if>
  </xacro:macro>

  <xacro:macro name="emg_srdf_states" params="group joints names prefix:=^">
    <xacro:if value="${len(names) > 0}">
      <xacro:if value="${list(emg_srdf_poses[names[0]])[0] in joints}">
        <group_state name="${names[0]}" group="${prefix}${group}">
          <xacro:emg_srdf_angles joints="${joints}" pose="${emg_srdf_poses[names[0]]}"/>
        </group_state>
      </xacro:if>
      <xacro:emg_srdf_states group="${group}" joints="${joints}" names="${names[1:]}"/>
    </xacro:if>
  </xacro:macro>

  <xacro:macro name="emg_srdf_group" params="group joints prefix:=^">
    <group name="${prefix}${group}"><xacro:emg_srdf_members joints="${joints}"/></group>
    <xacro:emg_srdf_states group="${group}" joints="${joints}" names="${list(emg_srdf_poses)}"/>
  </xacro:macro>

  <!-- The links overlap at their joints, and the fingers touch in most grips. -->
  <xacro:macro name="emg_srdf_pairs" params="link others prefix:=^">
    <xacro:if value="${len(others) > 0}">
      <disable_collisions link1="${prefix}${link}" link2="${prefix}${others[0]}" reason="User"/>
      <xacro:emg_srdf_pairs link="${link}" others="${others[1:]}"/>
    </xacro:if>
  </xacro:macro>

  <xacro:macro name="emg_srdf_touching" params="links prefix:=^">
    <xacro:if value="${len(links) > 1}">
      <xacro:emg_srdf_pairs link="${links[0]}" others="${links[1:]}"/>
      <xacro:emg_srdf_touching links="${links[1:]}"/>
    </xacro:if>
  </xacro:macro>

  <xacro:macro name="emg_hand_srdf" params="prefix:=''">
    <xacro:emg_srdf_group group="wrist" joints="${[name for name in emg_srdf_joints if 'wrist' in name]}"/>
    <xacro:emg_srdf_group group="hand" joints="${[name for name in emg_srdf_joints if 'wrist' not in name]}"/>
    <end_effector name="${prefix}hand" group="${prefix}hand" parent_link="${prefix}palm"/>
    <xacro:emg_srdf_touching links="${['forearm', 'wrist', 'palm']
      + ['thumb_' + bone for bone in ('base', 'metacarpal', 'proximal', 'distal')]
      + [finger + '_' + bone for finger in ('index', 'middle', 'ring', 'little')
                             for bone in ('proximal', 'middle', 'distal')]}"/>
  </xacro:macro>
</robot>
