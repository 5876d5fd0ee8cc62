\ Every kind of term, relation and bound.
Maximize
 cost: 0.1 x + 2y - z + 3
   + [ 2 x ^ 2 - 3 x * y ] / 2
Subject To
 first: x + x - y >= -1.5
 - y + 2 =< 4
 both: -1 <= x + z <= 2.5
 ball: z - [ x^2 + 4 y * z ] = 0
Bounds
 -2 <= x <= 1e1
 y free
 -inf <= z <= -1
 w = 2
Generals
 x
Binaries
 v
End
