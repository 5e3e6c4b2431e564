// The Motorola 68000 family with its floating-point unit, after the M68000 Family
// Programmer's Reference Manual, "Organization of Data in Registers".

#ifndef REGTAB_TARGETS_M68K_TD
#define REGTAB_TARGETS_M68K_TD

include "regtab/common/shapes.td"

class M68kNumbered<int width, int i, int dwarf, list<Role> roles> : Register<width> {
  let Encoding = i;
  let Dwarf = !add(dwarf, i);
  let Roles = roles;
}

class M68kView<Register reg, int width, string size> : LowView<reg, width> {
  let AltNames = [reg.Name # "." # size];
}

// A byte or a word in a data register keeps the rest.
foreach i = 0...7 in {
  def D#i : M68kNumbered<32, i, 0, [General, Integer]>;
  defvar long = !cast<Register>("D" # i);
  def D#i#"W" : M68kView<long, 16, "w">;
  def D#i#"B" : M68kView<long, 8, "b">;
}

class M68kAddress<int i, list<Role> roles = []>
    : M68kNumbered<32, i, 8, [General, Integer] # roles>;

foreach i = 0...5 in
  def A#i : M68kAddress<i>;
def A6 : M68kAddress<6, [FramePointer]> { let AltNames = ["fp"]; }
def A7 : M68kAddress<7, [StackPointer]> { let AltNames = ["sp"]; }

// A word in an address register is sign-extended. There are no bytes.
foreach i = 0...7 in {
  defvar long = !cast<Register>("A" # i);
  def A#i#"W" : M68kView<long, 16, "w"> { let OnWrite = SignExtend<long>; }
}

def PC : SpecialRegister<32, [ProgramCounter], "The program counter.">;

def SR  : SpecialRegister<16, [Status, Control], "The status register.">;
def CCR : StatusBits<SR, 7, 0, "The condition codes: all of SR that user code may write.">;
def C : StatusBit<CCR, 0, "Carry.", [CarryFlag]>;
def V : StatusBit<CCR, 1, "Overflow.", [OverflowFlag]>;
def Z : StatusBit<CCR, 2, "Zero.", [ZeroFlag]>;
def N : StatusBit<CCR, 3, "Negative.", [SignFlag]>;
def X : StatusBit<CCR, 4, "Extend: the carry of multiple-precision arithmetic.">;
let Roles = [Control, Privileged] in {
  def IPL : ControlBits<SR, 10, 8, "The interrupt priority mask.">;
  def S   : ControlBit<SR, 13, "Supervisor mode.">;
  def T   : ControlBits<SR, 15, 14, "Tracing.">;
}

// Extended precision takes 96 bits in memory, of which a register holds 80.
foreach i = 0...7 in
  def FP#i : M68kNumbered<80, i, 16, [Floating]>;

def FPCR  : SpecialRegister<32, [Control], "Floating-point control.">;
def FPSR  : SpecialRegister<32, [Status], "Floating-point status.">;
def FPCC  : StatusBits<FPSR, 27, 24, "Negative, zero, infinity and NaN.">;
def FPIAR : SpecialRegister<32, [], "The address of the last floating-point instruction.">;

def DR32 : RegisterClass<(sequence "D%u", 0, 7)>;
def DR16 : RegisterClass<(sequence "D%uW", 0, 7)>;
def DR8  : RegisterClass<(sequence "D%uB", 0, 7)>;
def AR32 : RegisterClass<(sequence "A%u", 0, 7)>;
def AR16 : RegisterClass<(sequence "A%uW", 0, 7)>;
def XR32 : RegisterClass<(add DR32, AR32)> { let Doc = "Data and address registers alike."; }
def FPR  : RegisterClass<(sequence "FP%u", 0, 7)>;

def SysV : CallingConvention {
  let Returns = (add D0, D1, A0, FP0);
  let CalleeSaved = (add (shl DR32, 2), (shl AR32, 2), (shl FPR, 2));
  let Reserved = (add A7, PC);
  let Doc = "The System V ABI, as on Linux. Every argument goes on the stack.";
}

def M68k : Target<"m68k"> {
  let Convention = SysV;
  let Doc = "The Motorola 68000 family, with its floating-point unit.";
}

#endif // REGTAB_TARGETS_M68K_TD
