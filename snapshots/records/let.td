// Outer lets come after the parents and before the body; fields read each other last.
class Cell { int a = 1; int b = a; int c = b; }
let a = 2, c = 9 in {
  def outer : Cell;
  let a = 3 in def inner : Cell { let c = !add(b, 1); }
  class Preset : Cell;
}
def heir : Preset { let a = 4; }
def forwards : Cell { let a = c; let c = 7; }

// `append` is no keyword.
def word { int append = 1; let append = 2; }
