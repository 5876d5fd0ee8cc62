status = OPTIMAL
status OPTIMAL
	Value = -3/2
VARS:
X = 3/2
REDUCED COST:
PI:
ROOM = -1/2
SLACK:
