// Classes print with what they still wait for.
class Ahead;
class Holder { Ahead next = ?; }
class Ahead { int late = 1; }

class Base<int size, string label = "s" # size, bits<2> mode = 0> {
  int Size = size;
  string Label = label;
  bits<2> Mode = mode;
  string Own = NAME;
  field bits<4> Open;
  int Twice = !mul(Size, 2);
}
class Left : Base<1>;
class Right<int n> : Base<n, mode = 3>;

// A class that is reached twice is listed twice, and its later values win.
def diamond : Left, Right<2>;
def named : Base<label = "x", size = 3> { let Size = 10; }

// Declaring a field again keeps its first type.
def again : Left { bits<8> Size = 7; }

deftype Sizes = list<int>;
def aliased { Sizes all = [1, 2]; }
