class D<int n = 1> { int N = n; }

// An instance is shared by its arguments as they were passed.
def spellings { list<D> all = [D<1>, D<>, D<n = 1>, D<1>]; }

// A known instance is made in any arm. One that waits is skipped by `!if`, but not by `!cond`.
class Choice<int n> {
  int known = !if(n, 0, D<10>.N);
  int by_if = !if(n, 0, D<!add(n, 20)>.N);
  int by_cond = !cond(n : 0, true : D<!add(n, 30)>.N);
  int by_and = !and(!not(n), D<!add(n, 40)>.N);
}
def choice : Choice<1>;

// A dag's arguments are resolved before its operator.
class Order<int n> { dag d = (D<!add(n, 50)> D<!add(n, 60)>); }
def order : Order<1>;

// An anonymous def takes a number where it is written, and a new one for each further copy.
foreach i = 0...2 in def : D<i> { string Own = !cast<string>(D<70>); }
class Named { string Own = NAME; }
multiclass Pair { def : Named; def _x : Named; }
defm : Pair;
defm : Pair;

// Each iteration makes the same name, and the first def stays.
multiclass Single<int n> { def _y : D<n>; }
foreach i = 80...81 in defm : Single<i>;

// An instance in an operator's body waits for the operator's variable.
class Each<list<int> all> { list<D> made = !foreach(x, all, D<!add(x, 90)>); }
def each : Each<[1, 2]>;
