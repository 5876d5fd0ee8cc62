\ The test vector of the digest. The relaxation has the optimal value 1/5.
Minimize
 cost: 2 x
Subject To
 least: x >= 0.1
Generals
 x
End
