class Broken : Missing;
def a : Broken;
defvar v = nothing;
foreach i = 0...3 in def r#i { int n = v; }
def user { list<Broken> all = [a, r1, r2]; }
def independent { int n = "text"; }
