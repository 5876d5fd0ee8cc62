\ SCIP STATISTICS
\   Problem name     : model
\   Variables        : 5 (0 binary, 0 integer, 0 implicit integer, 5 continuous)
\   Constraints      : 2
Minimize
 Obj: +1 t +1 u +1 v
Subject to
 near: -22 x -16 y + [ +3 x * x +4 x * y +2 y * y -1 t * t ] <= -41
 turned: + [ +3 u * v -1 x * x -1 y * y ] >= +1
Bounds
 x free
 y free
End
