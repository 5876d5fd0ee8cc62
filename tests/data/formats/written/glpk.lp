\* Problem: m *\

Maximize
 gain: + 1.5 plain - 0.25 loose + 2 below - 3 boxed + 0.1 fixed + count
 - shift + 5 flag
\* constant term = 10 *\

Subject To
 cap: + 1.1 plain - below + 2 boxed + 3 count + 4 flag <= 40.5
 need: + loose + below + 0.01 fixed >= -7
 tie: + plain - loose + shift = 2
 band: + plain + boxed - 0.5 count - ~r_5 = 1

Bounds
 0 <= ~r_5 <= 5
 loose free
 -Inf <= below <= -1
 -2 <= boxed <= 7.5
 fixed = 4
 shift >= -3
 0 <= flag <= 1

Generals
 count
 shift
 flag

End
