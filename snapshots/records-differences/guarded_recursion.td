// The guard is a field, so it is unknown when the arguments are substituted.
class Count<int from, int to> {
  bit more = !ne(from, to);
  list<int> all = !if(more, [from] # Count<!add(from, 1), to>.all, []);
}
def three : Count<0, 3>;
def empty : Count<5, 5>;

class Fibonacci<int n> {
  int ret = !cond(!lt(n, 2) : n, true : !add(Fibonacci<!sub(n, 1)>.ret, Fibonacci<!sub(n, 2)>.ret));
}
def fibonacci { int fifth = Fibonacci<5>.ret; }
