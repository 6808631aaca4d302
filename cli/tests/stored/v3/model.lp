Minimize
 + 30 x0 + 30 x1 + 4 x2 + 5 x3 + 5 x4 + 14 x5 + 29 x6 + 8 x7 + 26 x8 + 28 x9 + 24 x10 + 30 x11 + 12 x12 + 11 x13 + 22 x14 + 9 x15 + 22 x16 + 4 x17 + 21 x18 + 24 x19 + 8 x20 + 16 x21 + 23 x22 + 15 x23
Subject To
 need0: + 5 x23 + 3 x16 + 1 x11 + 7 x17 + 1 x14 >= 7
 need1: + 5 x11 + 2 x14 + 5 x10 + 2 x12 + 2 x13 >= 7
 need2: + 5 x7 + 5 x0 + 3 x5 + 5 x10 + 6 x4 >= 7
 need3: + 5 x17 + 7 x5 + 3 x14 + 7 x13 + 5 x23 >= 7
 need4: + 6 x11 + 4 x14 + 6 x5 + 5 x12 + 2 x22 >= 7
 need5: + 4 x15 + 4 x8 + 3 x16 + 5 x11 + 6 x21 >= 7
 need6: + 2 x17 + 3 x23 + 7 x14 + 6 x15 + 7 x21 >= 7
 need7: + 3 x5 + 7 x19 + 6 x8 + 7 x15 + 5 x9 >= 7
 need8: + 4 x17 + 3 x16 + 6 x20 + 2 x19 + 4 x18 >= 7
 need9: + 7 x16 + 7 x11 + 3 x21 + 6 x19 + 1 x2 >= 7
 need10: + 6 x6 + 1 x23 + 3 x3 + 5 x1 + 2 x18 >= 7
 need11: + 2 x21 + 7 x3 + 2 x16 + 1 x4 + 4 x8 >= 7
 link0: x22 - x1 = 0
 link1: x1 - x11 = 0
 link2: x11 - x5 >= 0
 link3: x7 - x21 >= 0
 link4: x0 - x2 >= 0
Binaries
 x0 x1 x2 x3 x4 x5 x6 x7 x8 x9 x10 x11 x12 x13 x14 x15 x16 x17 x18 x19 x20 x21 x22 x23
End
