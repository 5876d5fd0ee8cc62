* Minimise -x - y subject to x^2 + y^2 <= 2, x - y = 0 and 2x - 2y = 0. The optimal value is -2.
NAME disc
ROWS
 N cost
 L disc
 E line
 E again
COLUMNS
 x cost -1 line 1
 x again 2
 y cost -1 line -1
 y again -2
RHS
 rhs disc 2
BOUNDS
 FR bound x
 FR bound y
QCMATRIX disc
 x x 1
 y y 1
ENDATA
