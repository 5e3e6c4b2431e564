class Cell<int n> { int N = n; dump "making " # NAME; }
def a : Cell<1>;
dump a;
