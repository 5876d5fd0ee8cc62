Minimize
 obj: - 2 x + [ 2 x ^ 2 ] / 2
Subject To
 r0: x <= 5
Bounds
 x free
End
