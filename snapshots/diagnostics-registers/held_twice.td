include "regtab/registers.td"
def Cpu : Target<"cpu">;

def Word : Register<16>;
def Low : Slice<Word, 11, 0>;
def High : Slice<Word, 15, 8>;
def Both : Concat<[High, Low]>;
def Follows : Concat<[Both]>;
