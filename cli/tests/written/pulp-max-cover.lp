\* sites *\
Maximize
OBJ: 5 met_a + met_b + 7 met_c + 2 met_d + 4 met_e
Subject To
_C1: - met_a + north_gate + quay >= 0
_C2: - met_b + mill + north_gate >= 0
_C3: - met_c + mill + old_town >= 0
_C4: - met_d + old_town + quay >= 0
_C5: - met_e + quay >= 0
_C6: mill + north_gate + old_town + quay <= 2
Binaries
met_a
met_b
met_c
met_d
met_e
mill
north_gate
old_town
quay
End
