* Problem:    m
* Class:      MIP
* Rows:       5
* Columns:    8 (3 integer, 1 binary)
* Non-zeros:  22
* Format:     Fixed MPS
*
NAME          m
ROWS
 N  gain
 L  cap
 G  need
 E  tie
 E  band
COLUMNS
    plain     gain               1.5   cap                1.1
    plain     tie                  1   band                 1
    loose     gain             -0.25   need                 1
    loose     tie                 -1
    below     gain                 2   cap                 -1
    below     need                 1
    boxed     gain                -3   cap                  2
    boxed     band                 1
    fixed     gain               0.1   need              0.01
    M0000001  'MARKER'                 'INTORG'
    count     gain                 1   cap                  3
    count     band              -0.5
    shift     gain                -1   tie                  1
    flag      gain                 5   cap                  4
    M0000002  'MARKER'                 'INTEND'
RHS
    RHS1      cap               40.5   need                -7
    RHS1      tie                  2   band                 1
RANGES
    RNG1      band                 5
BOUNDS
 FR BND1      loose   
 MI BND1      below   
 UP BND1      below               -1
 LO BND1      boxed               -2
 UP BND1      boxed              7.5
 FX BND1      fixed                4
 PL BND1      count   
 LO BND1      shift               -3
 PL BND1      shift   
 UP BND1      flag                 1
ENDATA
