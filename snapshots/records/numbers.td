def arithmetic {
  list<int> sums = [!add(1, 2, 3), !sub(1, 3), !mul(2, 3, 4), !div(-7, 2), !add(0x7FFFFFFFFFFFFFFF, 1)];
  list<int> logic = [!and(12, 6, 4), !or(1, 2, 4), !xor(3, 1, 8), !not(5), !not(0b00)];
  list<int> shifts = [!shl(1, 63), !sra(-8, 1), !srl(-8, 60), !logtwo(1023)];
  list<bit> order = [!eq(0b11, 3), !ne("a", [{a}]), !lt("B", "a"), !le(2, 2), !gt(-1, 0), !ge(1, true)];
}

// Operands group to the right, and `!and` and `!or` stop at a first operand that decides.
class Open<int a, int b> {
  int sum = !add(a, 1, 2);
  int left = !add(1, 2, a);
  int all = !and(a, b);
  int any = !or(!sub(a, 1), b);
  bits<2> cast = a;
  bit chosen = !cond(a : 1, true : !eq(b, 0));
}
class Decided<int b> : Open<0, b>;
def decided : Decided<?> { let chosen = 0; }
