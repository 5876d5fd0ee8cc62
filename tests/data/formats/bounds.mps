* Every kind of row, range and bound.
NAME bounds
OBJSENSE
 MAX
ROWS
 E up
 N cost
 E down
 L less
 G more
 N spare
COLUMNS
 a cost 0.1 up 1
 b down 2
 m 'MARKER' 'INTORG'
 c less 3
 m 'MARKER' 'INTEND'
 d more 4
 e spare 5
 f cost 0
 g cost -1.5e1
 h cost 0
RHS
 rhs up 1 down 2
 rhs less 3 more 4.5
 rhs cost 7
RANGES
 rng up 0.5 down -0.5
 rng less -2 more -2
BOUNDS
 UP bnd a -1
 LO bnd a -2
 FX bnd b 3
 PL bnd c
 FR bnd d
 MI bnd e
 UP bnd e 4
 BV bnd f
 LI bnd g 2
 UI bnd g 9
ENDATA
