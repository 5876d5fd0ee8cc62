vericone-solution 1
problem fd38e57d0580a0a0847ef5868c9f20874964644d47cd4a9e714878c521673ffe
status optimal
estimate 0.33333333333333337
x 1
0 1/3
y 1
0 1/3
end
