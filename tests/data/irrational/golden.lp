Minimize
 obj: x
Subject To
 r: 2 x >= 1 + sqrt(5)
End
