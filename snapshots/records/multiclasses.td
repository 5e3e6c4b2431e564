class Op<string text> { string Text = text; int Cost = 1; }
class Tag { string Tagged = NAME; }

multiclass Forms<string stem, list<int> widths = [8]> {
  def _r : Op<stem>;
  // A name that mentions NAME gets no prefix.
  def V#NAME : Op<NAME>;
  def "" : Op<"bare">;
  foreach w = widths in
    if !gt(w, 8) then def _#w : Op<stem # w>;
  assert !not(!empty(stem)), "needs a stem";
}
multiclass Twice<string stem> : Forms<stem # "!"> {
  let Cost = 2 in defm _b : Forms<stem, [8, 16]>;
}
multiclass OnlyParents : Forms<"p">;

let Cost = 5 in defm ADD : Twice<"add">, Tag;
defm P : OnlyParents;

// A def can name its sibling only by a cast, which waits for the end.
multiclass Linked {
  def _a : Op<"a">;
  def _b { Op Other = !cast<Op>(NAME # "_a"); }
}
defm L : Linked;
