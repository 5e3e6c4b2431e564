def item;
defvar global = "value";
class Open<string s, int n> {
  string pasted = s # "-" # n # "x" # "y";
  string part = !substr(s, 1);
  int at = !find(s, "b");
}
def strings : Open<"abc", 2> {
  // After `#`, a global name is its own text.
  string names = global # global # item;
  string trailing = 1 #;
  string of_bits = 0b101 # "";
  string joined = !interleave([1, 0b10], "+") # !interleave(["a", "b"], ", ") # !interleave([]<int>, "x");
  string replaced = !subst("aa", "a", "aaaaa");
  string cased = !toupper("aB1") # !tolower("aB1");
  list<int> found = [!find("abab", "ab", 1), !find("ab", "c"), !find("ab", "", 2), !size("héllo")];
  string clipped = !substr("abc", 1, 99) # !substr("abc", 3);
  string shown = !repr([item]) # !repr((item 1:$a)) # !repr(item);
}

// Code stays code through some operators.
def formats {
  string concatenated = "a" # [{b}];
  string cut = !substr([{abc}], 1);
  string first_is_code = !interleave([[{a}], "b"], "");
  string second_is_code = !interleave(["a", [{b}]], "");
  string replaced = !subst("a", "b", [{a}]);
}

def patterns {
  list<bit> anchored = [!match("abc", "b"), !match("abc", "^b"), !match("ac", "^ab?c$"), !match("b", "^a|b")];
  list<bit> brackets = [!match("]", "[]a]"), !match("\\", "[\\]"), !match("7", "^[[:digit:]-]+$"), !match("a", "[^a-c]")];
  list<bit> escapes = [!match("d", "\\d"), !match("1", "\\d"), !match("a{", "a{"), !match("aa", "^a{2,3}$"), !match("\n", ".")];
}
