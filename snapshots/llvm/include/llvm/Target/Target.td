// A stand-in for LLVM's Target.td, so that tests need no LLVM. It has just the
// classes and fields that regtab reads. `cargo xtask conformance` checks that
// the targets two folders up give the same tables with the real one.

class Predicate;
class HwMode<list<Predicate> tests> { list<Predicate> Predicates = tests; }
def DefaultMode : HwMode<[]>;
class HwModeSelect<list<HwMode> modes> { list<HwMode> Modes = modes; }

class ValueType<int size> { int Size = size; }
foreach size = [1, 8, 16, 32, 64, 128] in def i#size : ValueType<size>;
def untyped : ValueType<8>;
class ValueTypeByHwMode<list<HwMode> modes, list<ValueType> each>
    : HwModeSelect<modes>, ValueType<0> { list<ValueType> Objects = each; }

class RegInfo<int size, int spill, int align> { int RegSize = size; list<int> Spill = [spill, align]; }
class RegInfoByHwMode<list<HwMode> modes, list<RegInfo> each>
    : HwModeSelect<modes> { list<RegInfo> Objects = each; }

class SubRegRange<int size, int offset = 0> { int Size = size; int Offset = offset; }
class SubRegRangeByHwMode<list<HwMode> modes, list<SubRegRange> each>
    : HwModeSelect<modes> { list<SubRegRange> Objects = each; }
class SubRegIndex<int size, int offset = 0> {
  int Size = size;
  int Offset = offset;
  SubRegRangeByHwMode SubRegRanges;
}

class Register<string name, list<string> others = []> {
  string Namespace = "";
  string AsmName = name;
  list<string> AltNames = others;
  bits<16> HWEncoding = 0;
  list<int> DwarfNumbers = [];
  list<Register> SubRegs = [];
  list<SubRegIndex> SubRegIndices = [];
  list<Register> Aliases = [];
  bit CoveredBySubRegs = 0;
  bit isArtificial = 0;
  bit isConstant = 0;
}
class RegisterWithSubRegs<string name, list<Register> parts> : Register<name> { let SubRegs = parts; }
class DwarfRegNum<list<int> numbers> { list<int> DwarfNumbers = numbers; }
class DwarfRegAlias<Register other> { Register DwarfAlias = other; }

class RegisterTuples<list<SubRegIndex> indices, list<dag> parts, list<string> names = []> {
  list<SubRegIndex> SubRegIndices = indices;
  list<dag> SubRegs = parts;
  list<string> RegAsmNames = names;
}

class RegisterClass<string space, list<ValueType> types, int align, dag members> {
  string Namespace = space;
  list<ValueType> RegTypes = types;
  int Alignment = align;
  dag MemberList = members;
  int Size = 0;
  RegInfoByHwMode RegInfos;
}

foreach name = ["add", "sub", "and", "shl", "trunc", "rotl", "rotr", "decimate", "interleave", "sequence"] in
  def name;

class InstrInfo;
class Target { InstrInfo InstructionSet; }
