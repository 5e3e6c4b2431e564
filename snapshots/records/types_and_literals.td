// Every type, and how its values print.
def op;
def literals {
  bit yes = true;
  int negative = -16;
  int largest = 0x7FFFFFFFFFFFFFFF;
  int wrapped = 0xFFFFFFFFFFFFFFFF;
  bits<4> binary = 0b0110;
  bits<4> from_negative = -2;
  bits<0> nothing = {};
  bits<70> wide = -1;
  bits<3> partly = {1, ?, 0};
  bits<2> blank;
  string adjacent = "two " "parts\t\"quoted\"";
  string as_code = [{ keeps "this" \n }];
  code plain = "prints as a string";
  list<list<int>> nested = [[1, 2], [], [3,]];
  list<bits<2>> converted = [1, 2];
  dag named = (op:$top 1:$a, $b, "c", (op), [1], ?);
  int 4starts_with_digit = 4;
}
/* Comments /* nest */ here. */
def "a name with spaces";
