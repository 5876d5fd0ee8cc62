* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME unknown
OBJSENSE
 MAX
ROWS
 N  gain
 L  c_u_cap_
 G  c_l_need_
 E  c_e_tie_
 G  r_l_band_
 L  r_u_band_
 E  c_e_ONE_VAR_CONSTANT
COLUMNS
     plain gain 1.5
     plain c_u_cap_ 1.1000000000000001
     plain c_e_tie_ 1
     plain r_l_band_ 1
     plain r_u_band_ 1
     loose gain -0.25
     loose c_l_need_ 1
     loose c_e_tie_ -1
     below gain 2
     below c_u_cap_ -1
     below c_l_need_ 1
     boxed gain -3
     boxed c_u_cap_ 2
     boxed r_l_band_ 1
     boxed r_u_band_ 1
     fixed gain 0.10000000000000001
     fixed c_l_need_ 0.01
     count gain 1
     count c_u_cap_ 3
     count r_l_band_ -0.5
     count r_u_band_ -0.5
     shift gain -1
     shift c_e_tie_ 1
     flag gain 5
     flag c_u_cap_ 4
     ONE_VAR_CONSTANT gain 10
     ONE_VAR_CONSTANT c_e_ONE_VAR_CONSTANT 1
RHS
     RHS c_u_cap_ 40.5
     RHS c_l_need_ -7
     RHS c_e_tie_ 2
     RHS r_l_band_ 1
     RHS r_u_band_ 6
     RHS c_e_ONE_VAR_CONSTANT 1
BOUNDS
 LO BOUND plain 0
 FR BOUND loose
 MI BOUND below
 UP BOUND below -1
 LO BOUND boxed -2
 UP BOUND boxed 7.5
 LO BOUND fixed 4
 UP BOUND fixed 4
 LI BOUND count 0
 UI BOUND count 10E20
 LI BOUND shift -3
 UI BOUND shift 10E20
 LI BOUND flag 0
 UI BOUND flag 1
ENDATA
