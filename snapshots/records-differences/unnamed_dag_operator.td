// An operator with no name has the name `?`, wherever that is asked for.
def add;
def names {
  list<string> in_a_list = [!getdagopname((add:$sum 1)), !getdagopname((add 1))];
  string assigned = "old";
  let assigned = !getdagopname((add 1));
}
