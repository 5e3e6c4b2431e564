class Register<int width> { int Bits = widht; }
class Bank;
multiclass Pair { def _lo; }
def first : Bnak;
def second : Pair;
defm third : Bank;
def fourth { Bank b = Bank; }
def fifth { Bank b = !cast<Bank>("nowhere"); }
