// A failure counts only in the arm that is chosen.
class Positive<int n> { assert !gt(n, 0), "not positive"; int N = n; }
class Guarded<int parts, list<int> all> {
  bit any = !ne(parts, 0);
  int by_cond = !cond(!eq(parts, 0) : 0, true : !div(60, parts));
  int by_field = !if(any, Positive<parts>.N, -1);
  int first = !cond(!empty(all) : 0, true : !head(all));
}
def none : Guarded<0, []>;
def some : Guarded<4, [9]>;
def literal { int x = !if(true, 1, !shl(1, 99)); }
