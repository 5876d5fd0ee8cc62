\ Nearly dependent equations, and nearly dependent free variables. The optimal value is 2.
Minimize
 cost: x + y
Subject To
 first: x + y = 2
 second: x + 1.00000000000000000001 y = 2.00000000000000000001
Bounds
 x free
 y free
End
