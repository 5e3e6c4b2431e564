include "regtab/registers.td"
def Cpu : Target<"cpu">;

def SP : Register<16>;
def Sp : Register<16>;
def R1 : Register<16> { let AltNames = ["lr", "sp"]; }
def Mine : Role<"general">;
