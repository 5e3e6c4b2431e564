def a { string s = "never closed; }
