include "regtab/registers.td"

def A : Register<8>;
