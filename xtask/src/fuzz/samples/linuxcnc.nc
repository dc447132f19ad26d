o<hole> sub
  g0 x#1 y#2 z2
  o1 if [#3 gt 4]
    g2 i[#3 / 2] z-3 p2
  o1 elseif [#3 eq 3]
    g87 z-5 r1 i1 j0 k-2
  o1 else
    o<hole> return [1]
  o1 endif
o<hole> endsub
t1 m6
g21 g64 p0.01
#<size> = 2
o2 do
  o<hole> call [#<size> * 10] [atan[1]/[2] mod 7] [#<size>]
  #<size> = [#<size> + 1]
o2 while [#<size> le 5]
g0 x0 y0 z0
g92 x5 a10
o3 repeat [2]
  g91 g18 g3 x4 z4 r4 a15
  g17 g42.1 d3 g1 x10
  g2 x6 y-6 j-6
  g3 x-8 y-8 r-9
  g40 g1 z5
o3 endrepeat
g92.1 g90
g30
m2
