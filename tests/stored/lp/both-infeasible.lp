\ The round trip earns money, but nothing supplies the two depots.
Minimize
 cost: - 3 out + 2 back
Subject To
 north: back - out = 0
 south: out - back = 2
End
