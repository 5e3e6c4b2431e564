include "regtab/registers.td"

// Tuples that chain and wrap make one domain with no root.
def Ring : Target<"ring">;

foreach i = 0...3 in
  def V#i : Register<128> { let Encoding = i; let Roles = [Vector]; }
foreach i = 0...3 in {
  defvar next = !and(!add(i, 1), 3);
  def V#i#_V#next : Concat<[!cast<Register>("V" # next), !cast<Register>("V" # i)]>;
}
def Apart : Register<1>;
