vericone-solution 1
problem cd996f34627beb3b2d51abefd9b72041cd788e92e9de56fdddcb87ab36d0dd91
status optimal
estimate 0.33333333333333337
x 1
0 1/3
y 1
0 1/3
end
