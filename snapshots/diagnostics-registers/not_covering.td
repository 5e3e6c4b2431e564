include "regtab/registers.td"
def Cpu : Target<"cpu">;

def A : Register<32>;
def B : Register<32>;
def BLow : Slice<B, 15, 0> {
  let OnWrite = ZeroExtend<A>;
}
