\ Three equal shares of a load, printed with 16 digits.
Minimize
 cost: 2 a + 3 b + 5 c
Subject To
 first: a = 0.3333333333333333
 second: b = 0.3333333333333333
 third: c = 0.3333333333333333
 total: a + b + c = 1
End
