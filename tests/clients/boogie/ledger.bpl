// Two procedures are right. Of the others, each line that says "fails" has an error.
type Account;
var balance: [Account]int;
function limit(Account): int;

procedure Transfer(from: Account, to: Account, amount: int)
  requires from != to && 0 <= amount && amount <= balance[from];
  modifies balance;
  ensures balance[from] + balance[to] == old(balance[from] + balance[to]);
  ensures balance[from] >= 0;
{
  balance[from] := balance[from] - amount;
  balance[to] := balance[to] + amount;
}

procedure Save(owner: Account, months: int) returns (total: int)
  requires months >= 0;
  modifies balance;
  ensures total == 3 * months && balance[owner] == old(balance[owner]) + total;
{
  var month: int;
  month, total := 0, 0;
  while (month < months)
    invariant month <= months && total == 3 * month && balance[owner] == old(balance[owner]) + total;
  {
    month, total, balance[owner] := month + 1, total + 3, balance[owner] + 3;
  }
}

procedure Pay(from: Account, to: Account)
  requires balance[from] >= 5;
  modifies balance;
{
  call Transfer(from, to, 5); // fails
}

procedure Withdraw(owner: Account, other: Account, amount: int)
  requires 0 <= amount && amount <= limit(owner) && limit(other) <= balance[other];
  modifies balance;
{
  balance[owner] := balance[owner] - amount;
  if (owner == other) {
    assert balance[other] >= 0;
    assert balance[other] > 0; // fails
  } else {
    assert balance[owner] >= 0; // fails
  }
}
