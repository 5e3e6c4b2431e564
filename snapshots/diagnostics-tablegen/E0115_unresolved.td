class Cell { int width; int bytes = !div(width, 8); }
def a : Cell;
def b { int x = 1; int y = x; let x = !add(y, 1); }
