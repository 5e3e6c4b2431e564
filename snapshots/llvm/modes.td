// Each way in which a size varies with the hardware mode.

include "llvm/Target/Target.td"

def Wide : HwMode<[]>;
defvar Both = [DefaultMode, Wide];

foreach i = 0...1 in
  def half#i : SubRegIndex<32, !mul(i, 32)> {
    let SubRegRanges =
        SubRegRangeByHwMode<Both, [SubRegRange<32, !mul(i, 32)>, SubRegRange<64, !mul(i, 64)>]>;
  }
foreach i = 0...1 in def X#i : Register<"x"#i>;
def Pairs : RegisterTuples<[half0, half1], [(add X0), (add X1)]>;

def PC : Register<"pc">;
def Word : ValueTypeByHwMode<Both, [i32, i64]>;
def Counters : RegisterClass<"", [Word], 32, (add PC)> {
  let RegInfos = RegInfoByHwMode<Both, [RegInfo<32, 32, 32>, RegInfo<64, 64, 64>]>;
}

// With nothing for a mode, the default one counts.
def CSR : Register<"csr">;
def Controls : RegisterClass<"", [i32], 32, (add CSR)> {
  let RegInfos = RegInfoByHwMode<[DefaultMode], [RegInfo<16, 32, 32>]>;
}

def ModesInstrInfo : InstrInfo;
def Modes : Target { let InstructionSet = ModesInstrInfo; }
