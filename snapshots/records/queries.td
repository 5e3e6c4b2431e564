class Shape { int Sides = 0; }
class Round : Shape;
class Coloured;
def r10 : Round, Coloured;
def r9 : Round;
def square : Shape, Coloured { let Sides = 4; }

class Open<Shape s, int n = 0> {
  // The first is known from the type alone.
  list<int> kinds = [!isa<Shape>(s), !isa<Round>(s), !isa<Coloured>(s), !isa<string>(n)];
  int sides = s.Sides;
  bit set = !initialized(n);
}
def of_square : Open<square>;
def of_round : Open<r9, ?>;

// A list has the classes that its items share.
class Shared<int i> { Coloured pick = !cast<Coloured>(!cast<string>([r10, square][i])); }

// At the top it is computed at once; in a record, as that ends. Numbers sort by length first.
defvar early = !instances<Round>();
def r1 : Round;
def found {
  list<Round> before = early;
  list<Round> now = !instances<Round>();
  list<Shape> some = !instances<Shape>("^r1");
  list<bit> exist = [!exists<Round>("r9"), !exists<Round>("square"), !exists<Round>("none")];
}
