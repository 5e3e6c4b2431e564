def a { int x = 1; let x = x; }
class Cell { int n = 1; }
def b : Cell { int m = b.n; }
