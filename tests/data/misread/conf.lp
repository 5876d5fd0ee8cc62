Minimize
 obj: t
Subject To
 q: [ x ^2 - t ^2 ] <= -1
 r: t <= 0.5
End
