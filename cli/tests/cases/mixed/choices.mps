* The model of choices.lp.
NAME choices
OBJSENSE
    MAX
ROWS
 N gain
 L room
 G feed
 L off
 L on
COLUMNS
    a gain 5 room 1
    a off 1
    b gain 4 room 1
    c gain 6 room 1
    c off 1
    d gain 2 room 1
    d feed -0.25
    e gain 3 room 1
    e on 1
    f gain 2.5 room 1
    f on 1
    s gain -7 feed 1
    open gain -0.5
RHS
    RHS room 21.5 off 3
    RHS on 4.5
BOUNDS
 UP BND a 6
 UP BND b 5
 UP BND c 4
 UP BND d 9
 UP BND e 5
 UP BND f 6
 LO BND s 4
 SC BND s 8
 BV BND open
SOS
 S1 one
    a 1
    b 2
 S2 two
    c 1
    d 2
    e 3
INDICATORS
 IF off open 0
 IF on open 1
ENDATA
