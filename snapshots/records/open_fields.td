// A `field` may stay unresolved, and prints first.
def open {
  int unknown;
  field int later = !add(unknown, 1);
  field list<int> outside = [1, 2][0, 5];
  field string copy = ?;
  bits<2> source;
  bits<2> mirror = source;
}
