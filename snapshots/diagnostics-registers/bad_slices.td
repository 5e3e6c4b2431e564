include "regtab/registers.td"
def Cpu : Target<"cpu">;

def A : Register<16>;
def Backwards : Slice<A, 0, 7>;
def Beyond : Slice<A, 16, 9>;
def Below : Slice<A, 3, -1>;
def Follows : Slice<Beyond, 3, 0>;
