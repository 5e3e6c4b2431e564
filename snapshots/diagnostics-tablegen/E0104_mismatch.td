def a { int n = !add(1, "two"); }
def b { list<int> l = ["one"]; }
def c { int n = !foldl(0, [1], sum, x, "text"); }
foreach i = "word" in def d#i;
