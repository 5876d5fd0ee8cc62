* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME unknown
OBJSENSE
 MIN
ROWS
 N  cost
 L  c_u_near_
 L  c_u_turned_
COLUMNS
     x c_u_near_ -22
     y c_u_near_ -16
     t cost 1
     u cost 1
     v cost 1
RHS
     RHS c_u_near_ -41
     RHS c_u_turned_ -1
BOUNDS
 FR BOUND x
 FR BOUND y
 LO BOUND t 0
 LO BOUND u 0
 LO BOUND v 0
QCMATRIX    c_u_near_
     x x 3
     x y 2
     y x 2
     y y 2
     t t -1
QCMATRIX    c_u_turned_
     x x 1
     y y 1
     u v -1.5
     v u -1.5
ENDATA
