// What LLVM has added since version 22.
def op;
class Cell { list<int> l = [2]; string s = "b"; dag d = (op 2); list<int> unset; bits<4> b = 0; }
class Heir<int n> : Cell { let append l = [n]; }
let prepend l = [0], b{3...2} = 0b10 in
def extended : Heir<3> {
  let prepend s = "a";
  let append s = [{c}];
  let append d = (op 3);
  let append unset = [1];
}

class Open<list<string> words, int n> {
  list<string> by_length = !sort(w, words, !size(w));
  list<string> by_text = !sort(w, words, w);
  string name = !switch(n, 1 : "one", 2 : "two", "many");
}
def two : Open<["bb", "c", "aa", "a"], 2>;
def many : Open<[], 7>;
