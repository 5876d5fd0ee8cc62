* The integer optimum is -1, and that of the relaxation -3/2.
NAME          CRATES
ROWS
 N  COST
 L  ROOM
COLUMNS
    M1        'MARKER'                 'INTORG'
    X         COST                -1   ROOM                 2
    M2        'MARKER'                 'INTEND'
RHS
    RHS       ROOM                 3
BOUNDS
 UP BND       X                    5
ENDATA
