NAME below
ROWS
 N cost
 G floor
COLUMNS
    x cost 1 floor 1
RHS
    RHS floor -7.5
BOUNDS
 UP BND x -2
ENDATA
