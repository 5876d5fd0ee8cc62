\ File written by HiGHS .lp file handler
max
 obj: +1.5 plain -0.25 loose +2 below -3 boxed +0.10000000000000001 fixed +1 count -1 shift +5 flag  +10
st
 cap: +1.1000000000000001 plain -1 below +2 boxed +3 count +4 flag <= +40.5
 need: +1 loose +1 below +0.01 fixed >= -7
 tie: +1 plain -1 loose +1 shift = +2
 bandlo: +1 plain +1 boxed -0.5 count >= +1
 bandup: +1 plain +1 boxed -0.5 count <= +6
bounds
 loose free
 -inf <= below <= -1
 -2 <= boxed <= 7.5
 fixed = 4
 -3 <= shift
 flag <= 1
bin
 flag
gen
 count
 shift
semi
end
