Maximize
 x + y + z
Subject To
 x + y + z <= 9
SOS
 curve: S2:: x:1 y:2 z:2
End
