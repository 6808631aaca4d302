Minimize
 x + z
Subject To
 rule: z = 1 -> x >= 2
Bounds
 z <= 3
Generals
 z
End
