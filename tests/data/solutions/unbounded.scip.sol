solution status: unbounded
objective value:                              -200000
x                                              100000 	(obj:-1)
y                                              100000 	(obj:-1)
