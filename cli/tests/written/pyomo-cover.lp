\* Source Pyomo model name=unknown *\

min 
goal:
+10 ONE_VAR_CONSTANT
+2 x(mill)
+3 x(north_gate)
+2 x(old_town)
+4 x(quay)

s.t.

c_l_rows(1)_:
+1 x(north_gate)
+1 x(quay)
>= 1

c_l_rows(2)_:
+1 x(mill)
+1 x(north_gate)
>= 1

c_l_rows(3)_:
+1 x(mill)
+1 x(old_town)
>= 1

c_l_rows(4)_:
+1 x(old_town)
+1 x(quay)
>= 1

c_e_rows(5)_:
+1 x(north_gate)
= 1

c_e_rows(6)_:
+1 x(mill)
= 1

bounds
   1 <= ONE_VAR_CONSTANT <= 1
   0 <= x(mill) <= 1
   0 <= x(north_gate) <= 1
   0 <= x(old_town) <= 1
   0 <= x(quay) <= 1
binary
  x(mill)
  x(north_gate)
  x(old_town)
  x(quay)
end
