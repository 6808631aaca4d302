Minimize
 x + [ 2 x ^ 2 ] / 2
Subject To
 x >= 1.5
End
