Maximize
  x
Subject To
  need: x >= 3
  cap: x <= 1
End
