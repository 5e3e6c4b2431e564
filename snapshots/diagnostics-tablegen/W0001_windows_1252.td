def a { string s = "café"; }
