class Share<int parts> { int Each = !div(64, parts); }
def a : Share<0>;
def b { int n = !logtwo(0); }
def c { list<int> l = !range(0, 4, 0); }
