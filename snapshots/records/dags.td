class Op;
def add : Op;
def sub : Op;
defvar d = (add:$sum 1:$a, "b":$b, (add 2));
def dags {
  dag joined = !con((? 0), d, (add:$other 3));
  dag made = !dag(sub, [1, 2], ["x", ?]);
  dag only_names = !dag(sub, ?, ["x"]);
  dag new_operator = !setdagop(d, sub);
  dag renamed = !setdagopname(d, "total");
  dag new_argument = !setdagarg(d, "b", 9);
  dag new_names = !setdagname(!setdagname(d, 2, "c"), "a", ?);
  dag mapped = !foreach(x, (add sub, (add add)), !subst(add, sub, x));
  Op operator = !getdagop<Op>(d);
  list<string> names = [!getdagopname(d), !getdagname(d, 1), !getdagname(d, 2)];
  list<int> arguments = [!getdagarg<int>(d, "a"), !getdagarg<int>(d, 1), !size(d), !empty((add))];
}
class Open<dag x> {
  dag joined = !con(x, (add));
  dag rebuilt = (!getdagop(x) !getdagarg<int>(x, 0));
  string name = !getdagopname(x);
}
