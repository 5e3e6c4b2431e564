#define PRESENT
#ifdef PRESENT
def taken;
  /* a comment may come first */ #ifndef PRESENT
  not TableGen at all
  #else // or last
def nested;
  #endif
#else
def skipped;
#endif

// An include may stand between any two tokens.
def spliced { list<int> items = [ include "include/items.td" 3 ]; }
