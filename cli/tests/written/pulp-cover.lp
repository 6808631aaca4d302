\* sites *\
Minimize
OBJ: 2 mill + 3 north_gate + 2 old_town + 10 one + 4 quay
Subject To
_C1: north_gate + quay >= 1
_C2: mill + north_gate >= 1
_C3: mill + old_town >= 1
_C4: old_town + quay >= 1
_C5: north_gate = 1
_C6: mill = 1
Bounds
 one = 1
Binaries
mill
north_gate
old_town
quay
End
