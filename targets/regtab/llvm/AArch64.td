// Corrections to LLVM's description of AArch64.

include "regtab/llvm.td"

// A write to a narrow view of a general or a vector register clears the rest.
def : RegtabKeep<["*"]>;
def : RegtabZeroExtend<["GPR32all"], ["GPR64all"]>;
def : RegtabZeroExtend<["WSeqPairsClass"], ["XSeqPairsClass"]>;
def : RegtabZeroExtend<["FPR8", "FPR16", "FPR32", "FPR64", "FPR128"], ["ZPR"]>;
def : RegtabZeroExtend<["DD", "QQ"], ["ZPR2"]>;
def : RegtabZeroExtend<["DDD", "QQQ"], ["ZPR3"]>;
def : RegtabZeroExtend<["DDDD", "QQQQ"], ["ZPR4"]>;

// The tiles of ZA take its rows in turn.
foreach size = ["h", "s", "d", "q"] in
  def : RegtabInterleaved<["zasub" # size # "0", "zasub" # size # "1"]>;

// It is as wide as a predicate, but its only class is one of 64-bit registers.
def : RegtabWidth<["FFR"], 16>;

def : RegtabConstantZero<["WZR", "XZR"]>;
