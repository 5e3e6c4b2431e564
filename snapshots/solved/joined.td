include "regtab/registers.td"

// Aliases that span basis registers, and what is known only through them.
def Joined : Target<"joined">;

def P : Register<12>;
def Q : Register<12>;

def PQ : Alias<24>;
def : Equation<PQ, [Unk, Q]>;
def : Equation<PQ, [P, Unk]>;

def Middle : Slice<PQ, 13, 9>;
def Top : Alias<12>;
def : Equation<PQ, [Top, Pad<12>]>;

// Unnamed slices are not in the table.
def Swapped : Concat<[Slice<Q, 5, 0>, Slice<Q, 11, 6>]>;

def Rest : Concat<[Unk, Q]>;
def : Equation<Rest, [PQ]>;
