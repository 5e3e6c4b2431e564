// Corrections: what regtab needs to know, and LLVM's vocabulary cannot say.
//
// Include this file beside a target's own, and write each correction as an
// anonymous def. Of two that disagree, the later counts. Those in
// `regtab/llvm/NAME.td` come first, and apply by themselves to a `Target`
// called NAME.
//
// Everything is named by a string. In a list of registers, the name of a
// `RegisterClass` stands for its members, and "*" for every register.

#ifndef REGTAB_LLVM_TD
#define REGTAB_LLVM_TD

class RegtabCorrection;

//===--- Offsets ----------------------------------------------------------===//

class RegtabOffsets<list<string> indices> : RegtabCorrection {
  list<string> Indices = indices;
}

// These indices count their offsets from the most significant bit.
class RegtabFromTop<list<string> indices> : RegtabOffsets<indices>;

// These count from the least significant bit, as all do unless corrected.
class RegtabFromBottom<list<string> indices> : RegtabOffsets<indices>;

// These name parts that are not one run of bits, so their places are unknown.
class RegtabInterleaved<list<string> indices> : RegtabOffsets<indices>;

//===--- Registers --------------------------------------------------------===//

class RegtabRegisters<list<string> registers> : RegtabCorrection {
  list<string> Registers = registers;
}

// Each is this wide, whatever its indices and classes say.
class RegtabWidth<list<string> registers, int width> : RegtabRegisters<registers> {
  int Bits = width;
}

// Each reads as zero, and drops writes. `isConstant` gives no value.
class RegtabConstantZero<list<string> registers> : RegtabRegisters<registers>;

//===--- Writes -----------------------------------------------------------===//

class RegtabWrite<list<string> registers> : RegtabRegisters<registers>;

// A write changes the register's own bits and no others.
class RegtabKeep<list<string> registers> : RegtabWrite<registers>;

// A write also changes the rest of the first of `covering` that covers it.
class RegtabExtend<list<string> registers, list<string> covering>
    : RegtabWrite<registers> {
  list<string> Covering = covering;
}

// The rest becomes zeros, copies of the top bit, ones, or undefined.
class RegtabZeroExtend<list<string> registers, list<string> covering>
    : RegtabExtend<registers, covering>;
class RegtabSignExtend<list<string> registers, list<string> covering>
    : RegtabExtend<registers, covering>;
class RegtabOneExtend<list<string> registers, list<string> covering>
    : RegtabExtend<registers, covering>;
class RegtabClobber<list<string> registers, list<string> covering>
    : RegtabExtend<registers, covering>;

//===--- Modes ------------------------------------------------------------===//

// Another name for `DefaultMode`. One that a `defvar` gives it leaves no record.
class RegtabDefaultMode<string name> : RegtabCorrection {
  string ModeName = name;
}

#endif // REGTAB_LLVM_TD
