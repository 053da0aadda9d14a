\ The cheapest way to fill the orders. Each column makes one good out of others.
Minimize
 cost: 30 buy_logs + 4 saw + 5 buy_planks + 3 turn + 3 buy_legs + 20 join_table + 6 join_stool
Subject To
 logs:   buy_logs - saw >= 0
 planks: 8 saw + buy_planks - turn - 5 join_table - join_stool >= 0
 legs:   2 turn + buy_legs - 4 join_table - 3 join_stool >= 0
 tables: join_table >= 10
 stools: join_stool >= 25
End
