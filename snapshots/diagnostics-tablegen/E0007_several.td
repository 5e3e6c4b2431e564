class Cell { int width = 8 }
def a : Cell<1 2>;
def b { int x = 1; };
clas C;
def fine;
def c { list<int> l = [1, 2;
