// Views within views, a phony half, and two flavours of DWARF numbers.

include "llvm/Target/Target.td"

def lo8 : SubRegIndex<8>;
def hi8 : SubRegIndex<8, 8>;
def lo16 : SubRegIndex<16>;
def hi16 : SubRegIndex<16, 16>;
def lo32 : SubRegIndex<32>;

class Reg<string name, int number, list<Register> parts = [], list<SubRegIndex> indices = []>
    : RegisterWithSubRegs<!tolower(name), parts> {
  let HWEncoding = number;
  let SubRegIndices = indices;
}
class Named<string name> { Register reg = !cast<Register>(name); }

foreach i = 0...1 in {
  defvar r = ["A", "C"][i];
  def r#L : Reg<r#"L", i>;
  def r#H : Reg<r#"H", !add(i, 4)>;
  let isArtificial = 1 in def H#r#X : Reg<"", -1>;
  let CoveredBySubRegs = 1 in {
    def r#X : Reg<r#"X", i, [Named<r#"L">.reg, Named<r#"H">.reg], [lo8, hi8]>;
    def E#r#X : Reg<"E"#r#"X", i, [Named<r#"X">.reg, Named<"H"#r#"X">.reg], [lo16, hi16]>,
                DwarfRegNum<[-2, i]>;
  }
  def R#r#X : Reg<"R"#r#"X", i, [Named<"E"#r#"X">.reg], [lo32]>, DwarfRegNum<[!mul(i, 2), -2]>;
}

// In no class and in no other register, so it has no width.
def STATUS : Register<"status", ["sr"]>, DwarfRegNum<[49]>;
def FLAGS2 : Register<"flags2">, DwarfRegAlias<STATUS>;

def GR8 : RegisterClass<"", [i8], 8, (add CL, AL, CH, AH)>;
def GR32 : RegisterClass<"", [i32], 32, (add EAX, ECX)>;
def GR64 : RegisterClass<"", [i64], 64, (add RCX, RAX)>;
// The largest class counts.
def Addresses : RegisterClass<"", [i32], 32, (add GR32, RAX)>;

def NestedInstrInfo : InstrInfo;
def Nested : Target { let InstructionSet = NestedInstrInfo; }
