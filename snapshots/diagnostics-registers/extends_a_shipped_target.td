include "regtab/targets/avr.td"

def Mine : Register<8>;
def : Equation<X, [Mine, Unk]>;
