Optimal - objective value             2.8
      0 r0                     4                     0.4
      1 r1                     6                     0.2
      0 x                    1.6                      -0
      1 y                    1.2                      -0
