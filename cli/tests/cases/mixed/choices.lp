\ Each of the indicators, the semi-continuous variable and the sets changes the optimum.
Maximize
 gain: 5 a + 4 b + 6 c + 2 d + 3 e + 2.5 f - 7 s - 0.5 open
Subject To
 room: a + b + c + d + e + f <= 21.5
 feed: s - 0.25 d >= 0
 off: open = 0 -> a + c <= 3
 on: open = 1 -> e + f <= 4.5
Bounds
 a <= 6
 b <= 5
 c <= 4
 d <= 9
 e <= 5
 f <= 6
 4 <= s <= 8
Binaries
 open
Semi-continuous
 s
SOS
 one: S1:: a:1 b:2
 two: S2:: c:1 d:2 e:3
End
