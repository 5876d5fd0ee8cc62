\* Source Pyomo model name=unknown *\

max 
gain:
+10 ONE_VAR_CONSTANT
+1.5 plain
-0.25 loose
+2 below
-3 boxed
+0.1 fixed
+1 count
-1 shift
+5 flag

s.t.

c_u_cap_:
+1.1 plain
-1 below
+2 boxed
+3 count
+4 flag
<= 40.5

c_l_need_:
+1 loose
+1 below
+0.01 fixed
>= -7

c_e_tie_:
+1 plain
-1 loose
+1 shift
= 2

r_l_band_:
+1 plain
+1 boxed
-0.5 count
>= 1

r_u_band_:
+1 plain
+1 boxed
-0.5 count
<= 6

bounds
   1 <= ONE_VAR_CONSTANT <= 1
   0 <= plain <= +inf
   -inf <= loose <= +inf
   -inf <= below <= -1
   -2 <= boxed <= 7.5
   4 <= fixed <= 4
   0 <= count <= +inf
   -3 <= shift <= +inf
   0 <= flag <= 1
general
  count
  shift
  flag
end
