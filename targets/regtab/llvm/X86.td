// Corrections to LLVM's description of x86.

include "regtab/llvm.td"

def : RegtabKeep<["*"]>;
def : RegtabZeroExtend<["GR32", "EIP"], ["GR64"]>;

// VEX and EVEX clear the rest of a vector, and legacy SSE keeps it. SSE reaches
// only XMM0 to XMM15, so there a VEX or EVEX write must override this.
def : RegtabZeroExtend<["VR128X", "VR256X"], ["VR512"]>;
def : RegtabKeep<["VR128"]>;

// Its class gives the size of EFLAGS.
def : RegtabWidth<["DF"], 1>;
