\ SCIP STATISTICS
\   Problem name     : model
\   Variables        : 9 (1 binary, 2 integer, 0 implicit integer, 6 continuous)
\   Constraints      : 4
Maximize
 Obj: +5 flag -1 shift +1 count -3 boxed +0.1 fixed +1.5 plain -0.25 loose +2 below +10
Subject to
 cap: +1.1 plain -1 below +2 boxed +3 count +4 flag <= +40.5
 need: +1 loose +1 below +0.01 fixed >= -7
 tie: +1 plain -1 loose +1 shift = +2
 band_lhs: +1 plain +1 boxed -0.5 count >= +1
 band_rhs: +1 plain +1 boxed -0.5 count <= +6
Bounds
 0 <= flag <= 1
 -3 <= shift
 -2 <= boxed <= 7.5
 4 <= fixed <= 4
 loose free
 -inf <= below <= -1
Binaries
 flag
Generals
 shift count
End
