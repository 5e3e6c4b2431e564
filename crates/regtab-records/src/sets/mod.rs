//! Set expressions, such as `(sub (sequence "R%u", 0, 7), R3)`.

mod error;
mod operator;
mod sequence;

use std::hash::Hash;
use std::sync::Arc;

pub use error::{SetError, SetFault};
use operator::Operator;
use rustc_hash::FxHashMap;

use crate::print::abridged;
use crate::{Record, RecordId, Records, Value};

/// Evaluates LLVM's set expressions to ordered sets.
///
/// The operators are defs named `add`, `sub`, `and`, `shl`, `trunc`, `rotl`, `rotr`, `decimate`,
/// `interleave` and `sequence`. A list is the union of its items. A def stands for itself, unless
/// a rule or [`assign`](Self::assign) says what it holds. Members are records, or any type of
/// yours that can be made from one.
///
/// ```
/// use regtab_records::{Loader, Sets};
///
/// let text = r#"def add; def rotl; def sequence;  foreach i = 0...2 in def R#i;
///               class Group<dag members> { dag Members = members; }
///               def Low : Group<(sequence "R%u", 0, 1)>;
///               def All : Group<(rotl (add Low, R2), 1)>;"#;
/// let records = Loader::new().load_text("groups.td", text)?;
/// let mut sets: Sets = Sets::new(&records).expand_field("Group", "Members");
/// let all = sets.members(records.def("All").unwrap())?;
/// assert_eq!(all.iter().map(|def| def.name()).collect::<Vec<_>>(), ["R1", "R2", "R0"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Sets<'a, M = Record<'a>> {
    records: &'a Records,
    /// Classes, each with the field that holds its defs' expression.
    rules: Vec<(String, String)>,
    /// `None` while a def is being expanded.
    known: FxHashMap<RecordId, Option<Arc<[M]>>>,
}

/// A part of an expression that waits for its operands. They are kept on a stack of our own,
/// since sets may nest and chain to any depth.
struct Task<'a, M> {
    operator: Operator,
    /// Last first.
    operands: Vec<Value<'a>>,
    results: Vec<Arc<[M]>>,
    /// The record in which it is written.
    owner: Record<'a>,
    /// Whether it is all of that record's set.
    is_whole_set: bool,
}

impl<'a, M: From<Record<'a>> + Clone + Eq + Hash> Sets<'a, M> {
    /// No rules yet.
    #[must_use]
    pub fn new(records: &'a Records) -> Self {
        Self { records, rules: Vec::new(), known: FxHashMap::default() }
    }

    /// Lets each def of `class` stand for the set in its `field`.
    #[must_use]
    pub fn expand_field(mut self, class: &str, field: &str) -> Self {
        self.rules.push((class.to_owned(), field.to_owned()));
        self
    }

    /// Lets a def stand for these members.
    pub fn assign(&mut self, def: Record<'a>, members: impl IntoIterator<Item = M>) {
        self.known.insert(def.id(), Some(members.into_iter().collect()));
    }

    /// What a def stands for.
    ///
    /// # Errors
    /// If an expression on the way is faulty.
    pub fn members(&mut self, def: Record<'a>) -> Result<Vec<M>, SetError> {
        self.evaluate(Value::Def(def), def)
    }

    /// The members of an expression, whose faults are blamed on `owner`.
    ///
    /// # Errors
    /// If it, or an expression that it uses, is faulty.
    pub fn evaluate(
        &mut self,
        expression: Value<'a>,
        owner: Record<'a>,
    ) -> Result<Vec<M>, SetError> {
        let mut tasks = vec![Task::new(Operator::Add, vec![expression], owner)];
        let result = self.run(&mut tasks);
        for unfinished in tasks.iter().filter(|task| task.is_whole_set) {
            self.known.remove(&unfinished.owner.id());
        }
        result
    }

    fn run(&mut self, tasks: &mut Vec<Task<'a, M>>) -> Result<Vec<M>, SetError> {
        while let Some(mut task) = tasks.pop() {
            if let Some(operand) = task.operands.pop() {
                let (owner, started) = (task.owner, self.start(operand, &mut task));
                tasks.push(task);
                tasks.extend(started.map_err(|fault| SetError::new(owner, fault))?);
                continue;
            }
            let members = task.operator.apply(&task.results);
            let Some(outer) = tasks.last_mut() else { return Ok(members) };
            let members: Arc<[M]> = members.into();
            if task.is_whole_set {
                self.known.insert(task.owner.id(), Some(Arc::clone(&members)));
            }
            outer.results.push(members);
        }
        Ok(Vec::new())
    }

    /// Gives `task` the operand's members if they are at hand, or else a task that finds them.
    fn start(
        &mut self,
        operand: Value<'a>,
        task: &mut Task<'a, M>,
    ) -> Result<Option<Task<'a, M>>, SetFault> {
        let (operator, operands) = match operand {
            Value::Def(def) => return self.start_def(def, task),
            Value::List(list) => (Operator::Add, list.iter().collect()),
            Value::Dag(dag) => Operator::read(dag, self.records)?,
            _ => return Err(SetFault::NotASet(abridged(operand))),
        };
        Ok(Some(Task::new(operator, operands, task.owner)))
    }

    fn start_def(
        &mut self,
        def: Record<'a>,
        task: &mut Task<'a, M>,
    ) -> Result<Option<Task<'a, M>>, SetFault> {
        let members = match self.known.get(&def.id()) {
            Some(Some(members)) => Arc::clone(members),
            Some(None) => return Err(SetFault::Cycle(def.name().to_owned())),
            None => match self.rules.iter().find(|rule| def.is_a(&rule.0)) {
                Some((_, field)) => {
                    let expression = def.value(field).map_err(SetFault::Field)?;
                    self.known.insert(def.id(), None);
                    let task = Task::new(Operator::Add, vec![expression], def);
                    return Ok(Some(Task { is_whole_set: true, ..task }));
                }
                None => Arc::from([M::from(def)]),
            },
        };
        task.results.push(members);
        Ok(None)
    }
}

impl<'a, M> Task<'a, M> {
    fn new(operator: Operator, mut operands: Vec<Value<'a>>, owner: Record<'a>) -> Self {
        operands.reverse();
        let results = Vec::with_capacity(operands.len());
        Self { operator, operands, results, owner, is_whole_set: false }
    }
}
