defvar names = ["A", "B"];
foreach i = !range(names) in
  def Flag#names[i];
