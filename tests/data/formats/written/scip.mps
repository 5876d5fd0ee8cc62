* SCIP STATISTICS
*   Problem name     : model
*   Variables        : 9 (1 binary, 2 integer, 0 implicit integer, 6 continuous)
*   Constraints      : 4
NAME          model
OBJSENSE
  MAX
ROWS
 N  Obj 
 L  cap 
 G  need 
 E  tie 
 L  band 
COLUMNS
    INTSTART  'MARKER'                            'INTORG'                           
    count     Obj                              1  band                          -0.5 
    count     cap                              3 
    shift     tie                              1  Obj                             -1 
    flag      Obj                              5  cap                              4 
    INTEND    'MARKER'                            'INTEND'                           
    plain     Obj                            1.5  cap                            1.1 
    plain     band                             1  tie                              1 
    loose     Obj                          -0.25  tie                             -1 
    loose     need                             1 
    below     cap                             -1  Obj                              2 
    below     need                             1 
    boxed     cap                              2  band                             1 
    boxed     Obj                             -3 
    fixed     Obj                            0.1  need                          0.01 
    unused    Obj                              0 
RHS
    RHS       cap                           40.5  need                            -7 
    RHS       tie                              2  band                             6 
    RHS       Obj                            -10 
RANGES
    RANGE     band                             5 
BOUNDS
 BV Bound     flag                               
 LO Bound     shift                           -3 
 PL Bound     shift                              
 PL Bound     count                              
 LO Bound     boxed                           -2 
 UP Bound     boxed                          7.5 
 FX Bound     fixed                            4 
 PL Bound     plain                              
 FR Bound     loose                              
 MI Bound     below                              
 UP Bound     below                           -1 
 PL Bound     unused                             
ENDATA