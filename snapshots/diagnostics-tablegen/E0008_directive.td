#ifdef OPEN
def a;
