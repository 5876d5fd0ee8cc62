*SENSE:Maximize
NAME          plan
ROWS
 N  OBJ
 L  cap_up
 G  need_low
 G  tie_low
 L  tie_up
 G  band_low
 L  band_up
COLUMNS
    below     cap_up    -1.000000000000e+00
    below     need_low   1.000000000000e+00
    below     OBJ        2.000000000000e+00
    boxed     cap_up     2.000000000000e+00
    boxed     band_low   1.000000000000e+00
    boxed     band_up    1.000000000000e+00
    boxed     OBJ       -3.000000000000e+00
    MARK      'MARKER'                 'INTORG'
    count     cap_up     3.000000000000e+00
    count     band_low  -5.000000000000e-01
    count     band_up   -5.000000000000e-01
    count     OBJ        1.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    fixed     need_low   1.000000000000e-02
    fixed     OBJ        1.000000000000e-01
    MARK      'MARKER'                 'INTORG'
    flag      cap_up     4.000000000000e+00
    flag      OBJ        5.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    loose     need_low   1.000000000000e+00
    loose     tie_low   -1.000000000000e+00
    loose     tie_up    -1.000000000000e+00
    loose     OBJ       -2.500000000000e-01
    plain     cap_up     1.100000000000e+00
    plain     tie_low    1.000000000000e+00
    plain     tie_up     1.000000000000e+00
    plain     band_low   1.000000000000e+00
    plain     band_up    1.000000000000e+00
    plain     OBJ        1.500000000000e+00
    MARK      'MARKER'                 'INTORG'
    shift     tie_low    1.000000000000e+00
    shift     tie_up     1.000000000000e+00
    shift     OBJ       -1.000000000000e+00
    MARK      'MARKER'                 'INTEND'
RHS
    RHS       cap_up     4.050000000000e+01
    RHS       need_low  -7.000000000000e+00
    RHS       tie_low    2.000000000000e+00
    RHS       tie_up     2.000000000000e+00
    RHS       band_low   1.000000000000e+00
    RHS       band_up    6.000000000000e+00
BOUNDS
 MI BND       below   
 UP BND       below     -1.000000000000e+00
 LO BND       boxed     -2.000000000000e+00
 UP BND       boxed      7.500000000000e+00
 LO BND       count      0.000000000000e+00
 FX BND       fixed      4.000000000000e+00
 BV BND       flag    
 FR BND       loose   
 LO BND       shift     -3.000000000000e+00
ENDATA
