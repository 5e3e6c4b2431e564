// The chosen arm need not convert to the arms' common type yet.
class Mixed<bit by_reference> {
  bits<2> r;
  int n = 2;
  bits<3> a = !cond(by_reference : {r, 1}, true : 4);
  bits<2> b = !cond(by_reference : n, true : 0b01);
}
def known : Mixed<false>;
def open : Mixed<true>;
