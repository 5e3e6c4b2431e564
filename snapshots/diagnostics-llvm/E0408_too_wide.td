// regtab check -I ../llvm/include
include "llvm/Target/Target.td"
def Toy : Target;

foreach i = 0...1 in {
  def half#i : SubRegIndex<0xF0000000, -1>;
  def R#i : Register<"r"#i>;
}
def Pairs : RegisterTuples<[half0, half1], [(add R0), (add R1)]>;
