class Cell<int n, int m = ?> { int N = !add(n, m); }
def a : Cell<1, 2, 3>;
def b : Cell<1>;
def c : Cell<m = 1, 2>;
def d : Cell<1, n = 2>;
