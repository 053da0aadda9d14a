\ A round trip between two depots earns more than it costs.
Maximize
 profit: 3.5 out - 2 back - 10 buy
Subject To
 north: buy + back - out = 0
 south: out - back = 2
End
