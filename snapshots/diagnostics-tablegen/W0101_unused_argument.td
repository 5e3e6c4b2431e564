class Cell<int used, int spare> { int N = used; }
