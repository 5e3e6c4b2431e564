def a { string s = !strconcatt("a", "b"); }
