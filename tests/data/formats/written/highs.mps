NAME        
OBJSENSE
  MAX
ROWS
 N  Obj     
 L  cap     
 G  need    
 E  tie     
 L  band    
COLUMNS
    plain     Obj       1.5
    plain     cap       1.1000000000000001
    plain     tie       1
    plain     band      1
    loose     Obj       -0.25
    loose     need      1
    loose     tie       -1
    below     Obj       2
    below     cap       -1
    below     need      1
    boxed     Obj       -3
    boxed     cap       2
    boxed     band      1
    fixed     Obj       0.10000000000000001
    fixed     need      0.01
    MARK0000  'MARKER'                 'INTORG'
    count     Obj       1
    count     cap       3
    count     band      -0.5
    shift     Obj       -1
    shift     tie       1
    flag      Obj       5
    flag      cap       4
    MARK0001  'MARKER'                 'INTEND'
    unused    Obj       0
RHS
    RHS_V     Obj       -10
    RHS_V     cap       40.5
    RHS_V     need      -7
    RHS_V     tie       2
    RHS_V     band      6
RANGES
    RANGE     band      5
BOUNDS
 FR BOUND     loose   
 MI BOUND     below   
 UP BOUND     below     -1
 LO BOUND     boxed     -2
 UP BOUND     boxed     7.5
 FX BOUND     fixed     4
 LI BOUND     count     0
 LI BOUND     shift     -3
 BV BOUND     flag    
ENDATA
