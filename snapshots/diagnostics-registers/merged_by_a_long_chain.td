include "regtab/registers.td"
def Cpu : Target<"cpu">;

def S0 : Register<8>;
foreach i = 1...50 in
  def S#i : Concat<[!cast<Register>("S" # !sub(i, 1))]>;
def Other : Register<8>;
def : Equation<Other, [S50]>;
