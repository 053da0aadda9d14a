* Coal and power each go into the other, so the program has a gain cycle.
NAME          ENERGY
ROWS
 N  cost
 G  coal
 G  power
COLUMNS
    mine      cost               2.5   coal                 1
    mine      power             -0.1
    burn      cost                 1   power                1
    burn      coal              -0.4
    import    cost                 3   power                1
RHS
    RHS       coal                10   power               20
    RHS       cost                -4
ENDATA
