// A bit that would be `?` stays a reference, so that an encoding names its operands.
class Format<bits<3> opcode> {
  bits<4> reg;
  bit flag;
  bits<12> Inst;
  let Inst{11-9} = opcode;
  let Inst{0...3} = reg;
  let Inst{8, 6} = 0b10;
  let Inst{7} = flag;
}
def open : Format<5>;
def closed : Format<0b011> { let reg = 0b0001; let flag = 1; }
let Inst<5-4> = 2 in def outer : Format<0>;

def slices {
  bits<8> byte = 0xA5;
  bits<4> reversed = byte{0-3};
  bits<3> of_int = 6{2...0};
  bits<9> joined = {byte, 1};
  int value = byte{7, 0};
  bit single = byte{2};
  bits<1> widened = single;
}
