//! Colours a network with a SAT solver, whose learning is what cracks a full register file.
//!
//! There is a variable for each node and colour, and one for each node and atom that it may hold.
//! Clauses that follow from [counting](tightness) do most of the work.

mod tightness;

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};

use super::{Budget, Network, Verdict};
use crate::bits::Set;
use crate::problem::Relation;

/// What adding a clause costs, and what a conflict costs for each variable.
const STEPS_PER_CLAUSE: usize = 16;
const STEPS_PER_VARIABLE: usize = 6;

/// `peaks` are sets of nodes that are live at once. They are only hints, and need not be true.
pub(crate) fn satisfy(network: &Network<'_>, peaks: &[Vec<usize>], budget: &mut Budget) -> Verdict {
    let clauses = network
        .domains
        .iter()
        .zip(network.edges.iter())
        .map(|(domain, edges)| domain.size() * (domain.size() + edges.len()) / 2);
    if !budget.affords(2 * STEPS_PER_CLAUSE * clauses.sum::<usize>()) {
        return Verdict::Unknown;
    }
    // Run times have a long tail, so each call starts differently, though the same in every run.
    let random_seed = f64::from(1 + (budget.left() % 1_000_003) as u32);
    let options =
        SolverOpts { random_seed, rnd_init_act: true, var_decay: 0.99, ..SolverOpts::default() };
    let meter = Meter { budget, steps_per_conflict: 0 };
    let mut formula =
        Formula { network, solver: Solver::new(options, meter), colours: vec![], atoms: vec![] };
    (0..network.len()).for_each(|node| formula.add_node(node));
    (0..network.len()).for_each(|node| formula.add_edges(node));
    for peak in peaks {
        formula.add_peak(peak);
    }

    let Formula { mut solver, colours, .. } = formula;
    solver.cb_mut().steps_per_conflict = STEPS_PER_VARIABLE * solver.num_vars() as usize;
    let answer = solver.solve_limited(&[]);
    if answer == lbool::TRUE {
        let is_chosen = |&&(_, literal): &&(usize, Lit)| solver.value_lit(literal) == lbool::TRUE;
        Verdict::Coloured(
            colours.iter().flatten().filter(is_chosen).map(|&(colour, _)| colour).collect(),
        )
    } else if answer == lbool::FALSE {
        Verdict::Impossible
    } else {
        Verdict::Unknown
    }
}

struct Formula<'a> {
    network: &'a Network<'a>,
    solver: Solver<Meter<'a>>,
    /// For each node, "it has this colour" and "it holds this atom", in ascending order of those.
    colours: Vec<Vec<(usize, Lit)>>,
    atoms: Vec<Vec<(usize, Lit)>>,
}

/// Charges the solver's work to a budget.
struct Meter<'a> {
    budget: &'a mut Budget,
    steps_per_conflict: usize,
}

impl Formula<'_> {
    fn add_node(&mut self, node: usize) {
        let Network { palette, domains, .. } = self.network;
        let colours: Vec<_> =
            domains[node].members().map(|colour| (colour, self.fresh())).collect();
        self.require(colours.iter().map(|&(_, literal)| literal));
        for (index, &(_, first)) in colours.iter().enumerate() {
            for &(_, second) in &colours[..index] {
                self.require([!first, !second]);
            }
        }

        let holders = colours.iter().flat_map(|&(colour, literal)| {
            palette.atoms()[colour].iter().map(move |&atom| (atom, literal))
        });
        let mut holders: Vec<_> = holders.collect();
        holders.sort_by_key(|&(atom, _)| atom);
        let atoms = holders.chunk_by(|a, b| a.0 == b.0).map(|of_atom| {
            let literals: Vec<_> = of_atom.iter().map(|&(_, literal)| literal).collect();
            (of_atom[0].0, self.any_of(&literals))
        });
        let atoms = atoms.collect();
        self.atoms.push(atoms);
        self.colours.push(colours);
    }

    fn add_edges(&mut self, node: usize) {
        let Network { palette, edges, .. } = self.network;
        let mut exclusions = Vec::new();
        for edge in edges[node].iter().filter(|edge| edge.other() < node) {
            let shared = self.atoms[node]
                .iter()
                .filter_map(|&(atom, own)| Some([own, find(&self.atoms[edge.other()], atom)?]));
            exclusions.extend(shared);
            for &(colour, own) in
                self.colours[node].iter().filter(|_| edge.relation != Relation::OVERLAP)
            {
                let overlapping = palette.blocked(Relation::OVERLAP, colour);
                let beyond = palette
                    .blocked(edge.relation, colour)
                    .members()
                    .filter(|&far| !overlapping.has(far));
                exclusions.extend(
                    beyond.filter_map(|far| Some([own, find(&self.colours[edge.other()], far)?])),
                );
            }
        }
        for [own, other] in exclusions {
            self.require([!own, !other]);
        }
    }

    /// A literal that holds if and only if one of these does.
    fn any_of(&mut self, literals: &[Lit]) -> Lit {
        if let [only] = *literals {
            return only;
        }
        let any = self.fresh();
        for &literal in literals {
            self.require([!literal, any]);
        }
        self.require(literals.iter().copied().chain([!any]));
        any
    }

    fn fresh(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    /// One of these must hold.
    fn require(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.solver.cb_mut().budget.spend(STEPS_PER_CLAUSE);
        self.solver.add_clause_reuse(&mut Vec::from_iter(literals));
    }
}

impl Callbacks for Meter<'_> {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        if kind == ClauseKind::Learnt {
            self.budget.spend(self.steps_per_conflict);
        }
    }

    fn stop(&self) -> bool {
        self.budget.is_spent()
    }
}

fn find(literals: &[(usize, Lit)], key: usize) -> Option<Lit> {
    literals.binary_search_by_key(&key, |&(key, _)| key).ok().map(|index| literals[index].1)
}
