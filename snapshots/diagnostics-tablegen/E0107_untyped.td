defvar nothing = [];
