include "regtab/registers.td"

def Bare : Target<"bare">;
def A : Register<8>;
