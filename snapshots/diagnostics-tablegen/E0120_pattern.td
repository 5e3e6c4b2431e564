def a { bit b = !match("x", "a(b"); }
