// The classes of a `defm` go to its defs, and pass over a `dump`.
class Tag { int Tagged = 1; }
multiclass Traced<bit verbose> {
  if verbose then dump "expanding " # NAME;
  def _a;
}
multiclass Outer<bit verbose> { defm "" : Traced<verbose>, Tag; }
defm quiet : Outer<false>;
