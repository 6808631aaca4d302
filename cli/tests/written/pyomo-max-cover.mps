* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME unknown
OBJSENSE
 MAX
ROWS
 N  goal
 L  c_u_rows(1)_
 L  c_u_rows(2)_
 L  c_u_rows(3)_
 L  c_u_rows(4)_
 L  c_u_rows(5)_
 L  c_u_rows(6)_
COLUMNS
     x(met_a) goal 5
     x(met_a) c_u_rows(1)_ 1
     x(met_b) goal 1
     x(met_b) c_u_rows(2)_ 1
     x(met_c) goal 7
     x(met_c) c_u_rows(3)_ 1
     x(met_d) goal 2
     x(met_d) c_u_rows(4)_ 1
     x(met_e) goal 4
     x(met_e) c_u_rows(5)_ 1
     x(mill) c_u_rows(2)_ -1
     x(mill) c_u_rows(3)_ -1
     x(mill) c_u_rows(6)_ 1
     x(north_gate) c_u_rows(1)_ -1
     x(north_gate) c_u_rows(2)_ -1
     x(north_gate) c_u_rows(6)_ 1
     x(old_town) c_u_rows(3)_ -1
     x(old_town) c_u_rows(4)_ -1
     x(old_town) c_u_rows(6)_ 1
     x(quay) c_u_rows(1)_ -1
     x(quay) c_u_rows(4)_ -1
     x(quay) c_u_rows(5)_ -1
     x(quay) c_u_rows(6)_ 1
RHS
     RHS c_u_rows(1)_ 0
     RHS c_u_rows(2)_ 0
     RHS c_u_rows(3)_ 0
     RHS c_u_rows(4)_ 0
     RHS c_u_rows(5)_ 0
     RHS c_u_rows(6)_ 2
BOUNDS
 BV BOUND x(met_a)
 BV BOUND x(met_b)
 BV BOUND x(met_c)
 BV BOUND x(met_d)
 BV BOUND x(met_e)
 BV BOUND x(mill)
 BV BOUND x(north_gate)
 BV BOUND x(old_town)
 BV BOUND x(quay)
ENDATA
