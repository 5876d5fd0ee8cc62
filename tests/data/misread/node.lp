Minimize
 obj: t
Subject To
 q: [ x ^2 - t ^2 ] <= -4
End
