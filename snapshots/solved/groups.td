include "regtab/registers.td"

// Every set operator, a role of the user's, and two conventions.
def Accumulator : Role;

foreach i = 0...7 in
  def R#i : Register<16> { let Roles = !if(!eq(i, 1), [Accumulator, General], [General]); }
def R7L : Slice<R7, 7, 0>;

def All : RegisterClass<(sequence "R%u", 0, 7)>;
def Even : RegisterClass<(decimate All, 2)>;
def Odd : RegisterClass<(sub All, Even)>;
def OddFirst : RegisterClass<(interleave Odd, Even)>;
def Middle : RegisterClass<(and (shl All, 2), (trunc All, 6))>;
def Left : RegisterClass<(rotl Middle, 1)>;
def Right : RegisterClass<(rotr Middle, 1)>;
def Listed : RegisterClass<(add R3, [R2, R3], R7L)>;
def Empty : RegisterClass<(add)>;

def Bare : CallingConvention;
def Usual : CallingConvention {
  let Arguments = (trunc Odd, 2);
  let Returns = (add R1);
  let CalleeSaved = (add R6, R7L);
  let Reserved = (add R0);
}

def First : Target<"first">;
def Groups : Target<"groups"> { let Convention = Usual; }
