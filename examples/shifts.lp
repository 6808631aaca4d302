\ Cover each part of the day, the middle twice, with at most one long shift.
Minimize
 cost: 5 early + 4 middle + 5 late + 7 long_early + 7 long_late
Subject To
 morning: early + long_early >= 1
 noon: middle + long_early + long_late >= 2
 evening: late + long_late >= 1
 overtime: long_early + long_late <= 1
Binary
 early middle late long_early long_late
End
