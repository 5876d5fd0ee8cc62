solution status: optimal solution found
objective value:                                   -1
X                                                   1 	(obj:-1)
