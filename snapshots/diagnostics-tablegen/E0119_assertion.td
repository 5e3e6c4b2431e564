class Even<int n> { assert !not(!and(n, 1)), n # " is odd"; int N = n; }
multiclass Both<int n> { def _a : Even<n>; def _b : Even<!add(n, 2)>; }
defm x : Both<3>;
def y { int n = Even<7>.N; }
