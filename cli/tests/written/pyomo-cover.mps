* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME unknown
OBJSENSE
 MIN
ROWS
 N  goal
 G  c_l_rows(1)_
 G  c_l_rows(2)_
 G  c_l_rows(3)_
 G  c_l_rows(4)_
 E  c_e_rows(5)_
 E  c_e_rows(6)_
 E  c_e_ONE_VAR_CONSTANT
COLUMNS
     x(mill) goal 2
     x(mill) c_l_rows(2)_ 1
     x(mill) c_l_rows(3)_ 1
     x(mill) c_e_rows(6)_ 1
     x(north_gate) goal 3
     x(north_gate) c_l_rows(1)_ 1
     x(north_gate) c_l_rows(2)_ 1
     x(north_gate) c_e_rows(5)_ 1
     x(old_town) goal 2
     x(old_town) c_l_rows(3)_ 1
     x(old_town) c_l_rows(4)_ 1
     x(quay) goal 4
     x(quay) c_l_rows(1)_ 1
     x(quay) c_l_rows(4)_ 1
     ONE_VAR_CONSTANT goal 10
     ONE_VAR_CONSTANT c_e_ONE_VAR_CONSTANT 1
RHS
     RHS c_l_rows(1)_ 1
     RHS c_l_rows(2)_ 1
     RHS c_l_rows(3)_ 1
     RHS c_l_rows(4)_ 1
     RHS c_e_rows(5)_ 1
     RHS c_e_rows(6)_ 1
     RHS c_e_ONE_VAR_CONSTANT 1
BOUNDS
 BV BOUND x(mill)
 BV BOUND x(north_gate)
 BV BOUND x(old_town)
 BV BOUND x(quay)
ENDATA
