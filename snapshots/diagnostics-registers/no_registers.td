include "regtab/registers.td"
def Cpu : Target<"cpu">;

