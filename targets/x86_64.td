// x86-64, with AVX-512. `-D VLEN_256` gives AVX, and `-D VLEN_128` SSE alone.

#ifndef REGTAB_TARGETS_X86_64_TD
#define REGTAB_TARGETS_X86_64_TD

include "regtab/common/shapes.td"

defvar X86LongMode = true;

class X86Quad<int encoding, int dwarf, list<Role> roles = []> : Register<64> {
  let Encoding = encoding;
  let Dwarf = dwarf;
  let Roles = [General, Integer] # roles;
}

def RAX : X86Quad<0, 0>;
def RCX : X86Quad<1, 2>;
def RDX : X86Quad<2, 1>;
def RBX : X86Quad<3, 3>;
def RSP : X86Quad<4, 7, [StackPointer]>;
def RBP : X86Quad<5, 6, [FramePointer]>;
def RSI : X86Quad<6, 4>;
def RDI : X86Quad<7, 5>;
foreach i = 8...15 in
  def R#i : X86Quad<i, i>;

// A 32-bit write clears bits 63 to 32, and a narrower one keeps the rest (Intel
// SDM volume 1, "General-Purpose Registers in 64-Bit Mode").
foreach stem = ["AX", "CX", "DX", "BX", "SP", "BP", "SI", "DI"] in
  def E#stem : ZeroingView<!cast<Register>("R" # stem), 32>;

foreach i = 8...15 in {
  defvar quad = !cast<Register>("R" # i);
  def R#i#"D" : ZeroingView<quad, 32>;
  def R#i#"W" : LowView<quad, 16>;
  def R#i#"B" : LowView<quad, 8> { let AltNames = ["r" # i # "l"]; }
}

// With a REX prefix, these take the numbers of AH, CH, DH and BH.
foreach stem = ["SP", "BP", "SI", "DI"] in
  def stem # L : LowView<!cast<Register>("R" # stem), 8>;

def RIP : SpecialRegister<64, [ProgramCounter], "The instruction pointer."> { let Dwarf = 16; }
def EIP : PartView<RIP, 31, 0> { let OnWrite = ZeroExtend<RIP>; }

def RFLAGS : SpecialRegister<64, [Status, Control], "The flags."> { let Dwarf = 49; }
def EFLAGS : PartView<RFLAGS, 31, 0>;

include "regtab/common/x86.td"

def GR64 : RegisterClass<(add RAX, RCX, RDX, RBX, RSP, RBP, RSI, RDI, (sequence "R%u", 8, 15))>;
def GR32 : RegisterClass<(add EAX, ECX, EDX, EBX, ESP, EBP, ESI, EDI, (sequence "R%uD", 8, 15))>;
def GR16 : RegisterClass<(add AX, CX, DX, BX, SP, BP, SI, DI, (sequence "R%uW", 8, 15))>;

def GR8_REX : RegisterClass<(add AL, CL, DL, BL, SPL, BPL, SIL, DIL, (sequence "R%uB", 8, 15))> {
  let Doc = "The bytes that an instruction with a REX prefix can name.";
}
def GR8_NOREX : RegisterClass<(add (trunc GR8_REX, 4), AH, CH, DH, BH)> {
  let Doc = "The bytes that an instruction without a REX prefix can name.";
}
def GR8 : RegisterClass<(add GR8_REX, GR8_NOREX)>;

def VR128_NOEVEX : RegisterClass<(trunc VR128, 16)> {
  let Doc = "The XMM registers that SSE and VEX instructions can name.";
}

def SysV : CallingConvention {
  let Arguments = (add RDI, RSI, RDX, RCX, R8, R9, (sequence "XMM%u", 0, 7));
  let Returns = (add RAX, RDX, XMM0, XMM1, ST0, ST1);
  let CalleeSaved = (add RBX, RSP, RBP, (sequence "R%u", 12, 15), FCW);
  let Reserved = (add RSP, RIP, FS_BASE);
  let Doc = "The System V AMD64 psABI: Linux, the BSDs and macOS.";
}

def Win64 : CallingConvention {
  let Arguments = (add RCX, RDX, R8, R9, (sequence "XMM%u", 0, 3));
  let Returns = (add RAX, XMM0);
  let CalleeSaved = (add RBX, RSP, RBP, RSI, RDI, (sequence "R%u", 12, 15),
                         (sequence "XMM%u", 6, 15), FCW);
  let Reserved = (add RSP, RIP, GS_BASE);
  let Doc = "Microsoft's x64 convention. An argument takes one place of each kind.";
}

def X86_64 : Target<"x86_64"> {
  let Convention = SysV;
  let Doc = "x86-64, with x87, MMX and vectors of " # !cast<string>(X86VectorBits)
            # " bits.";
}

#endif // REGTAB_TARGETS_X86_64_TD
