include "regtab/registers.td"
def Cpu : Target<"cpu">;

multiclass Split<Register whole> {
  def H : Slice<whole, 15, 8>;
  def L : Slice<whole, 7, 0>;
}

def Wide : Register<16>;
def Narrow : Register<8>;
defm W : Split<Wide>;
defm N : Split<Narrow>;
