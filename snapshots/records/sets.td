// Also compared under --print-sets.
class Set<dag elements> { dag Elements = elements; }
foreach name = ["add", "sub", "and", "shl", "trunc", "rotl", "rotr", "decimate", "interleave", "sequence"] in
  def name;
foreach i = 0...5 in def e#i;
def x0A;

def All : Set<(sequence "e%u", 0, 5)>;
def S1 : Set<(add e2, [e1, e2], (sequence "e%d", 5, 0, 2), (sequence "x%02X", 10, 10))>;
def S2 : Set<(sub All, e0, (shl All, 4))>;
def S3 : Set<(and (rotr All, 2), (trunc All, 5))>;
def S10 : Set<(interleave (decimate All, 2), (rotl (add e1, e3), -3), (shl All, 9))>;
