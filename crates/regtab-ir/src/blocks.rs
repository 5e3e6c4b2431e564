//! Flattens a function to basic blocks, which keep their positions as Jasmin numbers them.

use std::fmt;
use std::mem::take;
use std::ops::Range;
use std::rc::Rc;

use regtab_ssa::{BlockId, ControlFlow};
use rustc_hash::FxHashMap;

use crate::syntax::{Function, Statement, StatementKind};

/// A function's blocks, in source order.
///
/// The first is an empty entry that no edge enters. If control can run off the end of the
/// function, the last is an empty exit.
#[derive(Debug)]
pub(crate) struct Graph {
    pub(crate) blocks: Vec<Block>,
}

/// A run of plain statements, or the test of an `if`, `while` or `do` alone.
#[derive(Debug)]
pub(crate) struct Block {
    pub(crate) position: Position,
    /// Indices into the function's body. `Else`, `Do` and `End` lie in no block, and `Var` may not.
    pub(crate) statements: Range<usize>,
    /// After a condition: where control goes if it holds, and then if it does not.
    pub(crate) successors: Vec<BlockId>,
}

/// A path through the nested statements, which displays as `[1,0,2]`.
///
/// The runs and structured statements of one level are counted from 0. A test has the position `p`
/// of its statement. A loop's body counts from `p,0`, and arm `k` of an `if` from `p,k,0`; the
/// test of an `else if` is `p,k`. The entry's path is empty.
///
/// It is its last step and the path before, which it shares, so deep nesting costs no memory.
#[derive(Clone, Debug, Default)]
pub(crate) struct Position(Option<Rc<(usize, Position)>>);

impl Graph {
    pub(crate) fn new(function: &Function) -> Self {
        let mut flattener = Flattener::default();
        flattener.start(Position::default(), 0..0, 1);
        flattener.next.push(0);
        for (index, statement) in function.body.iter().enumerate() {
            flattener.statement(index, statement);
        }
        flattener.finish(function.body.len())
    }
}

impl ControlFlow for Graph {
    fn block_count(&self) -> usize {
        self.blocks.len()
    }

    fn successors(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        self.blocks[block.index()].successors.iter().copied()
    }
}

impl Position {
    fn push(&mut self, step: usize) {
        *self = Self(Some(Rc::new((step, take(self)))));
    }

    fn pop(&mut self) -> Option<usize> {
        let (step, before) = Rc::unwrap_or_clone(self.0.take()?);
        *self = before;
        Some(step)
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path = std::iter::successors(self.0.as_deref(), |(_, before)| before.0.as_deref());
        let mut steps: Vec<_> = path.map(|(step, _)| step.to_string()).collect();
        steps.reverse();
        f.pad(&format!("[{}]", steps.join(",")))
    }
}

#[derive(Default)]
struct Flattener<'a> {
    blocks: Vec<Block>,
    /// The position of the next run or structured statement.
    next: Position,
    /// Whether the last block may take more statements.
    in_run: bool,
    /// The edges that enter the next block.
    arriving: Vec<Edge>,
    enclosing: Vec<Enclosing>,
    labels: FxHashMap<&'a str, BlockId>,
    jumps: Vec<(Edge, &'a str)>,
}

/// A block's index, and a place among its successors.
type Edge = (usize, usize);

enum Enclosing {
    /// `untaken` leaves the last test when it fails, and `finished` leave the earlier arms.
    If {
        untaken: Option<Edge>,
        finished: Vec<Edge>,
    },
    Loop {
        head: usize,
    },
}

impl<'a> Flattener<'a> {
    fn statement(&mut self, index: usize, statement: &'a Statement) {
        match &statement.kind {
            StatementKind::Var(_) => {}
            StatementKind::Assign { .. }
            | StatementKind::Call { .. }
            | StatementKind::Rename { .. } => self.extend_run(index),
            StatementKind::Label(label) => {
                self.in_run = false;
                self.labels.insert(&label.text, BlockId::new(self.blocks.len()));
                self.extend_run(index);
            }
            StatementKind::Return(_) => self.end_run(index, 0),
            StatementKind::Goto { condition, label } => {
                self.end_run(index, 1 + usize::from(condition.is_some()));
                let block = self.blocks.len() - 1;
                self.jumps.push(((block, 0), &label.text));
                self.arriving.extend(condition.as_ref().map(|_| (block, 1)));
            }
            StatementKind::If(_) => {
                let untaken = Some(self.test(index));
                self.enclosing.push(Enclosing::If { untaken, finished: vec![] });
                self.next.push(0);
                self.next.push(0);
            }
            StatementKind::ElseIf(_) => self.next_arm(Some(index)),
            StatementKind::Else => self.next_arm(None),
            StatementKind::While(_) | StatementKind::Do => {
                self.enclosing.push(Enclosing::Loop { head: self.blocks.len() });
                if let StatementKind::While(_) = statement.kind {
                    self.test(index);
                }
                self.in_run = false;
                self.next.push(0);
            }
            StatementKind::DoWhile(_) => self.close(Some(index)),
            StatementKind::End => self.close(None),
        }
    }

    fn extend_run(&mut self, index: usize) {
        if self.in_run {
            self.last().statements.end = index + 1;
        } else {
            self.start(self.next.clone(), index..index + 1, 1);
            self.advance();
            self.in_run = true;
        }
    }

    fn end_run(&mut self, index: usize, successors: usize) {
        self.extend_run(index);
        self.last().successors.resize(successors, BlockId::new(0));
        self.arriving.clear();
        self.in_run = false;
    }

    /// Adds a block for a condition, and gives the edge that leaves it when that fails.
    fn test(&mut self, index: usize) -> Edge {
        self.start(self.next.clone(), index..index + 1, 2);
        (self.blocks.len() - 1, 1)
    }

    fn next_arm(&mut self, test: Option<usize>) {
        let Some(Enclosing::If { untaken, mut finished }) = self.enclosing.pop() else { return };
        finished.append(&mut self.arriving);
        self.arriving.extend(untaken);
        self.in_run = false;
        self.next.pop();
        self.advance();
        let untaken = test.map(|index| self.test(index));
        self.enclosing.push(Enclosing::If { untaken, finished });
        self.next.push(0);
    }

    /// Ends an `if` or a loop; a `do` brings its test.
    fn close(&mut self, test: Option<usize>) {
        self.next.pop();
        match self.enclosing.pop() {
            Some(Enclosing::If { untaken, finished }) => {
                self.arriving.extend(finished.into_iter().chain(untaken));
                self.next.pop();
            }
            Some(Enclosing::Loop { head }) => {
                let exit = test.map_or((head, 1), |index| self.test(index));
                self.connect(head);
                self.arriving.push(exit);
            }
            None => {}
        }
        self.in_run = false;
        self.advance();
    }

    fn finish(mut self, end: usize) -> Graph {
        if !self.arriving.is_empty() {
            self.start(self.next.clone(), end..end, 0);
        }
        for ((block, place), label) in self.jumps {
            self.blocks[block].successors[place] = self.labels[label];
        }
        Graph { blocks: self.blocks }
    }

    /// Adds a block, whose first edge is to enter the one after.
    fn start(&mut self, position: Position, statements: Range<usize>, successors: usize) {
        let block = self.blocks.len();
        self.connect(block);
        let successors = vec![BlockId::new(0); successors];
        self.blocks.push(Block { position, statements, successors });
        self.arriving.push((block, 0));
        self.in_run = false;
    }

    fn connect(&mut self, target: usize) {
        for (block, place) in take(&mut self.arriving) {
            self.blocks[block].successors[place] = BlockId::new(target);
        }
    }

    fn advance(&mut self) {
        if let Some(step) = self.next.pop() {
            self.next.push(step + 1);
        }
    }

    fn last(&mut self) -> &mut Block {
        self.blocks.last_mut().expect("the entry is there from the start")
    }
}
