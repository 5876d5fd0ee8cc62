* Fixed columns: names with spaces, blank names and a comment field.
NAME          FIXED COLUMNS
ROWS
 N  THE COST  $ in euros
 G  ROW 1
COLUMNS
    X 1       THE COST            1.   ROW 1               2.
    X 2       THE COST           .25
              ROW 1          -3.0D+0
RHS
              ROW 1               4.
BOUNDS
 UP BND 1     X 2                 5.
ENDATA
