class Up<int n> { int top = Up<!add(n, 1)>.top; }
def a : Up<0>;
