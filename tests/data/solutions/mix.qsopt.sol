status = OPTIMAL
status OPTIMAL
	Value = 52711/480
VARS:
a = 2177/192
b = 20
c = 1171/192
REDUCED COST:
b = 83/240
PI:
labour = 59/32
steel = 49/96
SLACK:
contract = 199/16
