// regtab check --hw-mode RV64
include "regtab/targets/riscv32.td"
