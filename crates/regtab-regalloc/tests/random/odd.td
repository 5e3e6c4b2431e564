// Shapes that no shipped target has all of: writes that reach a neighbour, tuples that chain and
// wrap, a constant and a reserved register inside a class, and a half that survives calls.

include "regtab/registers.td"

foreach i = 0...4 in {
  def W#i : Register<16>;
  def L#i : Slice<!cast<Register>("W" # i), 7, 0> {
    let OnWrite = !if(!lt(i, 3), ZeroExtend<!cast<Register>("W" # i)>, Keep);
  }
  def H#i : Slice<!cast<Register>("W" # i), 15, 8> {
    let Roles = !if(!eq(i, 2), [Reserved], []<Role>);
  }
}
foreach i = 0...4 in
  def T#i : Concat<[!cast<Register>("W" # !if(!eq(i, 4), 0, !add(i, 1))), !cast<Register>("W" # i)]>;
def Zero : Register<16> { let Roles = [ConstantZero]; }

def Byte  : RegisterClass<(interleave (sequence "L%u", 0, 4), (sequence "H%u", 0, 4))>;
def Word  : RegisterClass<(add Zero, (sequence "W%u", 0, 4))>;
def Tuple : RegisterClass<(sequence "T%u", 0, 4)>;

def Calls : CallingConvention {
  let Arguments = (add W0, W1);
  let Returns = (add W0, W1);
  let CalleeSaved = (add W4, L3);
}

def Odd : Target<"odd"> { let Convention = Calls; }
