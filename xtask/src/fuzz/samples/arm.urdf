<?xml version="1.0"?>
<robot name="arm">
  <link name="base"><collision><geometry><box size="0.1 0.2 0.3"/></geometry></collision></link>
  <link name="arm">
    <collision><origin xyz="0.2 0 0" rpy="0 1.57 0"/><geometry><cylinder radius="0.05" length="0.4"/></geometry></collision>
    <visual><geometry><mesh filename="package://arm/arm.stl" scale="1 1 1"/></geometry></visual>
  </link>
  <link name="quill"><collision><geometry><capsule radius="0.02" length="0.1"/></geometry></collision></link>
  <link name="finger"><collision><geometry><sphere radius="0.01"/></geometry></collision></link>
  <joint name="pan" type="revolute">
    <parent link="base"/><child link="arm"/><origin xyz="0 0 0.2"/><axis xyz="0 0 1"/>
    <limit lower="-2" upper="2" effort="1" velocity="1"/>
  </joint>
  <joint name="lift" type="prismatic"><parent link="arm"/><child link="quill"/><axis xyz="0 0 -1"/></joint>
  <joint name="gear" type="continuous">
    <parent link="quill"/><child link="finger"/><mimic joint="pan" multiplier="-2" offset="0.5"/>
  </joint>
</robot>
