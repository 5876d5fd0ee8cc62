Minimize
 obj: t
Subject To
 q: 20 x + [ x ^2 - t ^2 ] <= -101
Bounds
 x = -10
End
