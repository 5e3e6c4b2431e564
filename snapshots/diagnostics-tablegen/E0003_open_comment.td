def a; /* never /* closed */
