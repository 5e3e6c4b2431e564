class Cell<int n> { int N = n; }
def a : Cell<"one">;
def b { bits<4> x = 0b101; }
