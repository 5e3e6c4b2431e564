class Base;
class Heir : Base;
def a : Heir, Base;
