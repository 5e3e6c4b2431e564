// The length of vector registers, which `-D VLEN_256` and its like choose.

#ifndef REGTAB_COMMON_VECTOR_LENGTH_TD
#define REGTAB_COMMON_VECTOR_LENGTH_TD

// A macro has no value, so each length needs its own.
defvar ChosenVectorLengths = [
#ifdef VLEN_64
  64,
#endif
#ifdef VLEN_128
  128,
#endif
#ifdef VLEN_256
  256,
#endif
#ifdef VLEN_512
  512,
#endif
#ifdef VLEN_1024
  1024,
#endif
#ifdef VLEN_2048
  2048,
#endif
#ifdef VLEN_4096
  4096,
#endif
]<int>;

// `Bits` is the chosen length, or else `usual`.
class VectorLength<int usual, int least, int most> {
  defvar chosen = !head(ChosenVectorLengths # [usual]);
  defvar possible = !and(!ge(chosen, least), !le(chosen, most));
  assert !le(!size(ChosenVectorLengths), 1), "define only one VLEN_ macro";
  assert possible,
         "this target has vectors of " # least # " to " # most # " bits, not " # chosen;
  // Falling back keeps a wrong choice from causing further errors.
  int Bits = !if(possible, chosen, usual);
}

#endif // REGTAB_COMMON_VECTOR_LENGTH_TD
