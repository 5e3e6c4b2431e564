class Cell<int n> { bits<4> Number = n; }
multiclass Cells<int base> {
  foreach i = 0...1 in
    def _#i : Cell<!add(base, i)>;
}
