foreach i = 0...1 in { class Inner; }
def a { string NAME; }
