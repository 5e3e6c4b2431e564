include "include/cells.td"
foreach base = [0, 15] in
  defm bank#base : Cells<base>;
