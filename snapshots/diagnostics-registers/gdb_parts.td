include "regtab/gdb.td"
def Cpu : Target<"cpu">;
def PC : Register<32>;
def Gdb : RegtabGdbTarget<"arm">;
def NoPart : RegtabGdbRegister<"a", 32, (add (RegtabGdbBits PC, 3))>;
def NoRegister : RegtabGdbRegister<"b", 32, (add 7)>;
def Negative : RegtabGdbRegister<"c", 32, (add (RegtabGdbBits PC, 3, -1))>;
def Alone : RegtabGdbRegister<"d", 8, (RegtabGdbBits PC, 7, 0)>;
def NoList : RegtabGdbRegister<"e", 64, (sub PC, PC)>;
def Core : RegtabGdbFeature<Gdb, "core", (add PC, NoPart, NoRegister, Negative, Alone, NoList, Cpu)>;
