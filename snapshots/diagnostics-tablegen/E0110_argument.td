class Cell<bits<4> n> { bits<4> Number = n; }
def a : Cell<21>;
