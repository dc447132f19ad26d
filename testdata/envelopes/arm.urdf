<?xml version="1.0"?>
<robot name="arm">
  <link name="base">
    <collision><origin xyz="0 0 0.04"/><geometry><cylinder radius="0.11" length="0.08"/></geometry></collision>
  </link>
  <link name="turret">
    <collision><origin xyz="0 0 0.07"/><geometry><cylinder radius="0.075" length="0.16"/></geometry></collision>
  </link>
  <link name="upper_arm">
    <collision><origin rpy="1.5708 0 0"/><geometry><cylinder radius="0.065" length="0.17"/></geometry></collision>
    <collision><origin xyz="0 0 0.18"/><geometry><box size="0.07 0.09 0.36"/></geometry></collision>
  </link>
  <link name="forearm">
    <collision><origin rpy="1.5708 0 0"/><geometry><cylinder radius="0.05" length="0.12"/></geometry></collision>
    <collision><origin xyz="0 0 0.15"/><geometry><cylinder radius="0.03" length="0.3"/></geometry></collision>
  </link>
  <link name="hand">
    <collision><geometry><sphere radius="0.042"/></geometry></collision>
    <collision><geometry><mesh filename="hand.obj" scale="0.001 0.001 0.001"/></geometry></collision>
  </link>
  <joint name="swivel" type="continuous">
    <parent link="base"/><child link="turret"/><origin xyz="0 0 0.08"/><axis xyz="0 0 1"/>
  </joint>
  <joint name="shoulder" type="revolute">
    <parent link="turret"/><child link="upper_arm"/><origin xyz="0 0 0.15"/><axis xyz="0 1 0"/>
    <limit lower="-1.6" upper="1.6" effort="100" velocity="2"/>
  </joint>
  <joint name="elbow" type="revolute">
    <parent link="upper_arm"/><child link="forearm"/><origin xyz="0 0 0.36"/><axis xyz="0 1 0"/>
    <limit lower="-2.4" upper="2.4" effort="60" velocity="2"/>
  </joint>
  <joint name="wrist" type="revolute">
    <parent link="forearm"/><child link="hand"/><origin xyz="0 0 0.3"/><axis xyz="0 1 0"/>
    <limit lower="-2" upper="2" effort="20" velocity="3"/>
  </joint>
</robot>
