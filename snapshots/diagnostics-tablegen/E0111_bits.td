def a { bits<4> b; let b{4} = 1; }
def b { bits<4> b; let b{1, 1} = 0b11; }
def c { bits<4> b = 0; bit x = b{7}; }
