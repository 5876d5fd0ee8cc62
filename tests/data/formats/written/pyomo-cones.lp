\* Source Pyomo model name=unknown *\

min 
cost:
+1 t
+1 u
+1 v

s.t.

c_u_near_:
-22 x
-16 y
+ [
-1 t ^ 2
+3 x ^ 2
+4 x * y
+2 y ^ 2
]
<= -41

c_u_turned_:
+ [
-3 u * v
+1 x ^ 2
+1 y ^ 2
]
<= -1

bounds
   0 <= t <= +inf
   0 <= u <= +inf
   0 <= v <= +inf
   -inf <= x <= +inf
   -inf <= y <= +inf
end
