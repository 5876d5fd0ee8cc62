Minimize
 obj: x + 2 y
Subject To
 c1: x-y >= 1
 c2: x-1-2 >= 0
End
