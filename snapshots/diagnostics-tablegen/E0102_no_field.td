class Cell { int width = 8; }
def a : Cell;
def b { int n = a.witdh; }
let heigth = 2 in def c : Cell;
