* Minimise x subject to x >= 1. The optimal value is 1.
NAME half-line
ROWS
 N cost
 G least
COLUMNS
 x cost 1 least 1
RHS
 rhs least 1
ENDATA
