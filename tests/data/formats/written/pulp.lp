\* plan *\
Maximize
OBJ: 2 below - 3 boxed + count + 0.1 fixed + 5 flag - 0.25 loose + 1.5 plain
 - shift
Subject To
band_low: boxed - 0.5 count + plain >= 1
band_up: boxed - 0.5 count + plain <= 6
cap_up: - below + 2 boxed + 3 count + 4 flag + 1.1 plain <= 40.5
need_low: below + 0.01 fixed + loose >= -7
tie_low: - loose + plain + shift >= 2
tie_up: - loose + plain + shift <= 2
Bounds
 -inf <= below <= -1
 -2 <= boxed <= 7.5
 0 <= count
 fixed = 4
 loose free
 -3 <= shift
Generals
count
shift
Binaries
flag
End
