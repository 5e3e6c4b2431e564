def a { int n = !if(1, 2, "three"); }
