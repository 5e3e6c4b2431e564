class Factorial<int n> { int ret = !if(!le(n, 1), 1, !mul(n, Factorial<!sub(n, 1)>.ret)); }
def factorial { int of_four = Factorial<4>.ret; }

// A def may mention itself, by name or by a cast.
class Node { Node Next = ?; }
def ring : Node { let Next = ring; }
class Own : Node { let Next = !cast<Node>(NAME); bit Exists = !exists<Node>(NAME); }
def own : Own;
