include "include/cels.td"
