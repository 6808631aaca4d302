Maximize
 5 x + 7 y + 4 z + 6 w
Subject To
 3 x + 5 y + 2 z + 7 w <= 3107
 4 x + y + 5 z + 2 w <= 2903
 2 x + 6 y + 3 z + w <= 2999
Generals
 x y z w
End
