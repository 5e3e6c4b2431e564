class Cell { int n = 0; }
class Cell;
def r1;
foreach i = 0...1 in def r#i;
def a { int x = 1; list<int> l = !foreach(x, [1], x); }
