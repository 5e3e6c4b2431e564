#define TWICE
#define TWICE
