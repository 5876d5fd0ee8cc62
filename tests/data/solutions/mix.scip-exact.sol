solution status: optimal solution found
objective value:                            52711/480
a                                            2177/192 	(obj:31/10)
b                                                  20 	(obj:23/10)
c                                            1171/192 	(obj:47/10)
