def a { int n = !sub(1, 2, 3); }
def b { int n = !cast(1); }
