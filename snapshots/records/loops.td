class Item<int n> { int N = n; }
foreach i = 0-1 in def dash#i : Item<i>;
foreach i = 2...1 in def down#i : Item<i>;
foreach i = {1, 5-6} in def set#i : Item<i>;
foreach i = 7 in def one#i : Item<i>;
foreach s = ["a", "b"] in
  foreach j = !range(!size(s # s)) in {
    defvar doubled = !mul(j, 2);
    if j then def s#_#j : Item<doubled>; else def s#first : Item<0>;
  }

// The inner variable hides the outer one.
foreach i = [1] in foreach i = [2] in def hidden : Item<i>;

// An `else` belongs to the nearest `if`.
if true then if false then def never; else def dangling;

// `!exists` is decided as the loop ends.
if !exists<Item>("absent") then def wrong; else def right;

defset list<Item> Outer = {
  def in_outer : Item<1>;
  defset list<Item> Inner = { def : Item<2>; }
}
def sets { list<Item> outer = Outer; list<Item> inner = Inner; }
