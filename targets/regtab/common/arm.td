// Fields that lie at the same bits in AArch32 and AArch64 (Arm Architecture
// Reference Manual for A-profile, the descriptions of NZCV, FPSR and FPCR).

#ifndef REGTAB_COMMON_ARM_TD
#define REGTAB_COMMON_ARM_TD

include "regtab/common/shapes.td"

multiclass ArmConditionFlags<Register reg> {
  def N : StatusBit<reg, 31, "Negative.", [SignFlag]>;
  def Z : StatusBit<reg, 30, "Zero.", [ZeroFlag]>;
  def C : StatusBit<reg, 29, "Carry.", [CarryFlag]>;
  def V : StatusBit<reg, 28, "Overflow.", [OverflowFlag]>;
}

// AArch32 keeps both kinds in one register.
multiclass ArmFloatFields<Register status, Register control> {
  def IOC   : StatusBit<status, 0, "Records an invalid operation.">;
  def DZC   : StatusBit<status, 1, "Records a division by zero.">;
  def OFC   : StatusBit<status, 2, "Records an overflow.">;
  def UFC   : StatusBit<status, 3, "Records an underflow.">;
  def IXC   : StatusBit<status, 4, "Records an inexact result.">;
  def IDC   : StatusBit<status, 7, "Records a denormal operand.">;
  def QC    : StatusBit<status, 27, "Records saturation in a vector.">;
  def RMODE : ControlBits<control, 23, 22, "Rounding.">;
  def FZ    : ControlBit<control, 24, "Flush to zero.">;
  def DN    : ControlBit<control, 25, "Give the default NaN.">;
  def AHP   : ControlBit<control, 26, "Use the alternative half precision.">;
}

class ArmGeneral<int width, int number, list<Role> roles = [], list<string> names = []>
    : Register<width> {
  let AltNames = names;
  let Encoding = number;
  let Dwarf = number;
  let Roles = [General, Integer] # roles;
}

#endif // REGTAB_COMMON_ARM_TD
