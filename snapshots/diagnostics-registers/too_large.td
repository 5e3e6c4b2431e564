include "regtab/registers.td"
def Cpu : Target<"cpu">;

foreach i = 0...99 in
  def R#i : Register<0xffffffff>;
