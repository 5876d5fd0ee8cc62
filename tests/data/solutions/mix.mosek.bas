NAME                : 
PROBLEM STATUS      : PRIMAL_AND_DUAL_FEASIBLE
SOLUTION STATUS     : OPTIMAL
OBJECTIVE NAME      : profit
PRIMAL OBJECTIVE    : 109.81458333333         
DUAL OBJECTIVE      : 109.81458333333         

CONSTRAINTS
INDEX      NAME                       AT ACTIVITY                 LOWER LIMIT        UPPER LIMIT        DUAL LOWER               DUAL UPPER              
0          labour                     UL 40.5                     NONE               40.5               0                        -1.84375                
1          steel                      UL 55.3                     NONE               55.3               0                        -0.51041666666667       
2          contract                   BS 17.4375                  5                  NONE               0                        0                       

VARIABLES
INDEX      NAME                       AT ACTIVITY                 LOWER LIMIT        UPPER LIMIT        DUAL LOWER               DUAL UPPER              
0          a                          BS 11.338541666667          0                  NONE               0                        0                       
1          b                          UL 20                       0                  20                 0                        -0.34583333333333       
2          c                          BS 6.0989583333333          0                  NONE               0                        0                       
