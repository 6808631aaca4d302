\* Source Pyomo model name=unknown *\

max 
goal:
+5 x(met_a)
+1 x(met_b)
+7 x(met_c)
+2 x(met_d)
+4 x(met_e)

s.t.

c_u_rows(1)_:
+1 x(met_a)
-1 x(north_gate)
-1 x(quay)
<= 0

c_u_rows(2)_:
+1 x(met_b)
-1 x(mill)
-1 x(north_gate)
<= 0

c_u_rows(3)_:
+1 x(met_c)
-1 x(mill)
-1 x(old_town)
<= 0

c_u_rows(4)_:
+1 x(met_d)
-1 x(old_town)
-1 x(quay)
<= 0

c_u_rows(5)_:
+1 x(met_e)
-1 x(quay)
<= 0

c_u_rows(6)_:
+1 x(mill)
+1 x(north_gate)
+1 x(old_town)
+1 x(quay)
<= 2

bounds
   0 <= x(met_a) <= 1
   0 <= x(met_b) <= 1
   0 <= x(met_c) <= 1
   0 <= x(met_d) <= 1
   0 <= x(met_e) <= 1
   0 <= x(mill) <= 1
   0 <= x(north_gate) <= 1
   0 <= x(old_town) <= 1
   0 <= x(quay) <= 1
binary
  x(met_a)
  x(met_b)
  x(met_c)
  x(met_d)
  x(met_e)
  x(mill)
  x(north_gate)
  x(old_town)
  x(quay)
end
