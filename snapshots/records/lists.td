defvar primes = [2, 3, 5, 7, 11];
class Open<list<int> all, int i> {
  int one = all[i];
  list<int> some = all[0, i...2, 4];
  list<int> indices = !range(all);
  list<int> mapped = !foreach(x, all, !add(x, i));
  list<int> odd = !filter(x, all, !and(x, 1));
  int sum = !foldl(0, all, total, x, !add(total, x));
}
def lists : Open<primes, 1> {
  list<int> backwards = primes[3-1];
  list<int> single = primes[2,];
  list<int> by_list = primes[[4, 0]];
  list<int> pasted = [1] # primes # [0];
  list<int> ranges = !listconcat(!range(2), !range(2, 4), !range(9, 0, -4), !range(3, 3));
  list<int> ends = [!head(primes), !size(!tail(primes)), !empty(primes)];
  list<int> removed = !listremove([1, 2, 1, 3], [0b1]);
  list<string> repeated = !listsplat("a", 2);
  list<int> flat = !listflatten([[1], []<int>, [2, 3]]);
  list<int> already_flat = !listflatten([4]);
  list<int> gaps = [?, 1];
}

// Long folds that add to either end of their total take a path of their own.
def op;
def folds {
  list<int> both_ends = !foldl([0], !range(40), all, x, !if(!and(x, 7), all, [x] # all # [x]));
  string text = !foldl("", !range(33), all, x, all # !and(x, 3));
  int arguments = !size(!foldl((op), !range(35), all, x, !con(all, (op x))));
  int doubled = !size(!foldl([0], !range(34), all, x, !if(!lt(x, 3), all # all, all)));
}

// A template argument comes before a `defvar` in an operator's body.
class Shadow<int x> { defvar x = 5; list<int> seen = [x] # !foreach(i, [0], x); }
def shadow : Shadow<1>;
