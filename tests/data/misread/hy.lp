Minimize
 obj: x + 2 y
Subject To
 c-1: x-y >= 1
 c2: x + y >= 0
End
