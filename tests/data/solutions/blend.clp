Optimal - objective value       43.333333
      0 OATS                         6.6666667                       0
      1 BEANS                        3.3333333                       0
      2 RICE                                 0                       2
