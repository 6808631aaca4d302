Maximize
 5 x + 7 y + 4 z
Subject To
 3 x + 5 y + 2 z <= 3100000007
 4 x + y + 5 z <= 2900000003
Generals
 x y z
End
