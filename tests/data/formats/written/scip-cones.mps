* SCIP STATISTICS
*   Problem name     : model
*   Variables        : 5 (0 binary, 0 integer, 0 implicit integer, 5 continuous)
*   Constraints      : 2
NAME          model
OBJSENSE
  MIN
ROWS
 N  Obj 
 L  near 
 G  turned 
COLUMNS
    x         Obj                              0  near                           -22 
    x         turned                           0 
    y         Obj                              0  near                           -16 
    y         turned                           0 
    t         Obj                              1  near                             0 
    u         Obj                              1  turned                           0 
    v         Obj                              1  turned                           0 
RHS
    RHS       near                           -41  turned                           1 
BOUNDS
 FR Bound     x                                  
 FR Bound     y                                  
 PL Bound     t                                  
 PL Bound     u                                  
 PL Bound     v                                  
QCMATRIX near
    x         x                              1.5 
    x         x                              1.5 
    x         y                                2 
    y         x                                2 
    y         y                                1 
    y         y                                1 
    t         t                             -0.5 
    t         t                             -0.5 
QCMATRIX turned
    u         v                              1.5 
    v         u                              1.5 
    x         x                             -0.5 
    x         x                             -0.5 
    y         y                             -0.5 
    y         y                             -0.5 
ENDATA