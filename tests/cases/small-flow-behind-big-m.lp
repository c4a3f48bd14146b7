Minimize
 cost: 2 there + 0.3 back + 5 open_there + 37 open_back
Subject To
 balance: there - back = 0.01
 there - 1000000 open_there <= 0
 back - 1000000 open_back <= 0
Binary
 open_there open_back
End
