class Size<int n> { string Name = !cond(!eq(n, 8) : "byte", !eq(n, 16) : "word"); }
def a : Size<12>;
