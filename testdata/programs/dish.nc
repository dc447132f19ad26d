(A dish with six lobes, cut on a spiral, and a groove round it)
G21 G90 G17
T1 M6 (6 mm ball)
G0 X0 Y0 Z5
G1 Z-8 F500
#1 = 0 (degrees)
o100 while [#1 LE 4320]
  #2 = [#1 / 4320]
  G1 X[26 * #2 * COS[#1]] Y[26 * #2 * SIN[#1]] Z[-8 + #2 * #2 * [6 + 1.5 * COS[6 * #1]]]
  #1 = [#1 + 4]
o100 endwhile
G0 Z5
T2 M6 (3 mm end mill)
G0 X33 Y0 Z5
G1 Z-2
G2 I-33
G0 Z5
M30
