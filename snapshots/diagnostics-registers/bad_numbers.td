include "regtab/registers.td"
def Cpu : Target<"cpu">;

def A : Register<8> {
  let Encoding = -1;
  let Dwarf = 0x100000000;
}
