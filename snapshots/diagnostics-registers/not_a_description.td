def Plain { int Size = 1; }
