\ Each good is made from the other alone.
Minimize
 cost: hatch + lay
Subject To
 hens: hatch - lay = 1
 eggs: lay - 2 hatch = 0
End
