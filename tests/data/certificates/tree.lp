Minimize
 obj: 3 x + 2 y + z
Subject To
 r0: 2 x + 2 y >= 3
 r1: x + z >= 2.5
Bounds
 x <= 3
 y <= 3
General
 x y
End
