def a { string path = "C:\dir"; }
