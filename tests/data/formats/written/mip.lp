\Problem name: 

Minimize
OBJROW: -1.50000 plain + 0.25000 loose -2 below + 3 boxed -0.10000 fixed - count + shift -5 flag
Subject To
cap_up:  1.10000 plain - below + 2 boxed + 3 count + 4 flag <= 40.50000
need_low:  loose + below + 0.01000 fixed >= -7
tie_low:  plain - loose + shift >= 2
tie_up:  plain - loose + shift <= 2
band_low:  plain + boxed -0.50000 count >= 1
band_up:  plain + boxed -0.50000 count <= 6
Bounds
 loose Free
below <= -1
 below Free
 -2 <= boxed <= 7.50000
 4 <= fixed <= 4
 -3 <= shift
 0 <= flag <= 1
Integers
count shift flag 
End
