// The assertion fails. It has a quantifier, so the result has to be inconclusive.
procedure Clear(cells: [int]int)
  requires cells[0] == 0;
{
  assert (forall index: int :: cells[index] == 0);
}
