defvar l = [1, 2];
def b { int n = l[2]; }
def c { string s = !substr("abc", 4); }
