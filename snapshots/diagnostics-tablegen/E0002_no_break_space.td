def spaced;
