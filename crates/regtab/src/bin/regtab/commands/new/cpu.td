// A small CPU to start from. Try `regtab solve cpu.td` and `regtab show cpu.td r1l`.

include "regtab/registers.td"

def Cpu : Target<"cpu">;

foreach i = 0...3 in {
  // A `Register` has storage.
  def R#i : Register<16> {
    let Encoding = i;
    let Roles = [General];
  }

  // A `Slice` names some of its bits. Bit 0 is the least significant.
  defvar word = !cast<Register>("R" # i);
  def R#i#L : Slice<word, 7, 0> { let OnWrite = ZeroExtend<word>; }
}

// A `Concat` joins registers, most significant first.
def R1R0 : Concat<[R1, R0]>;

def Flags : Register<8> { let Roles = [Status]; }
def Z : Slice<Flags, 0, 0> { let Roles = [ZeroFlag]; }

def Words : RegisterClass<(sequence "R%u", 0, 3)>;
