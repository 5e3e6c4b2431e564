//! Makes the two ends of each edge agree, and decides where to store.
//!
//! A variable is stored either wherever it leaves a register unsaved, or after each of its
//! assignments, whichever is taken to run less often. A store of the first kind in a loop that does
//! not assign the variable moves to the edges that enter the loop.

use regtab_ssa::{BlockId, ControlFlow};
use rustc_hash::FxHashSet;

use super::edges::{Edge, source_of};
use super::outlook::Outlooks;
use super::parallel::{Resolver, Storage, Stuck, Transfer};
use super::walk::{RegisterFile, Resident, Walk};
use super::{Context, Draft, Failure, Phase};
use crate::analysis::{Loop, frequency};
use crate::{InstId, Point, Site, VarId};

/// A store from a register to the variable's home.
#[derive(Clone, Copy)]
struct Store {
    point: Point,
    variable: VarId,
    colour: usize,
    /// The block that it lies in, or the two between which it lies.
    from: Option<BlockId>,
    to: BlockId,
}

struct Resolution<'a> {
    context: &'a Context<'a>,
    outlooks: &'a Outlooks,
    walk: &'a Walk,
    /// At the two ends of the current edge.
    source: RegisterFile,
    target: RegisterFile,
    /// For each variable, the last block that it was found live at the start of.
    live_in: Vec<Option<BlockId>>,
}

/// The edits on the edges, and all stores of variables to their homes.
pub(super) fn resolve(
    context: &Context<'_>,
    outlooks: &Outlooks,
    walk: &Walk,
) -> Result<Vec<Draft>, Failure> {
    let variables = context.code().variable_count();
    let [source, target] = [(); 2].map(|()| RegisterFile::new(context.palette().len(), variables));
    let live_in = vec![None; variables];
    let mut resolution = Resolution { context, outlooks, walk, source, target, live_in };

    let evicted = walk
        .evictions
        .iter()
        .map(|&(at, resident)| Store::before(at, resident.variable, resident.colour()));
    let mut late: Vec<_> = evicted.collect();
    let mut drafts = Vec::new();
    let (mut resolver, mut transfers) = (Resolver::new(context), Vec::new());
    for block in
        context.code().blocks().filter(|&block| context.edges.only_way_into(block).is_none())
    {
        resolution.aim_at(block);
        for &edge in &context.edges.incoming[block.index()] {
            resolution.compare(edge, &mut late, &mut transfers);
            if transfers.iter().any(|transfer| transfer.from != transfer.to) {
                let loadable =
                    &context.steps.sets[context.steps[context.layout.start(block)].loadable];
                let ordered = (resolver.resolve(&transfers, loadable))
                    .map_err(|Stuck(variable)| Failure::Stuck(variable, Site::Start(block)))?;
                let draft = |&transfer| Draft { point: edge.point, phase: Phase::Moves, transfer };
                drafts.extend(ordered.iter().map(draft));
            }
        }
    }
    resolution.hoist(&mut late);
    resolution.choose_stores(&late, &mut drafts);
    Ok(drafts)
}

impl Resolution<'_> {
    fn aim_at(&mut self, block: BlockId) {
        self.target.clear();
        self.walk.snapshots.at_start(block).for_each(|resident| self.target.insert(resident));
        for (variable, _) in self.outlooks.at_start(block) {
            self.live_in[variable.index()] = Some(block);
        }
    }

    /// Adds the stores that the edge needs, and lists its other transfers.
    fn compare(&mut self, edge: Edge, stores: &mut Vec<Store>, transfers: &mut Vec<Transfer>) {
        let context = self.context;
        let copies = context.edges.copies(edge.from, edge.to);
        self.source.clear();
        self.walk.snapshots.at_end(edge.from).for_each(|resident| self.source.insert(resident));
        let is_live = |variable: VarId| self.live_in[variable.index()] == Some(edge.to);
        let must_be_saved = |variable| {
            is_live(variable) && self.target.find(variable).is_none_or(|each| each.is_clean)
        };
        let source = |variable| match context.incoming(variable) {
            Some(area) if edge.from.is_none() => Storage::Incoming(area),
            _ => self.source.storage(source_of(copies, variable)),
        };

        for Resident { variable, .. } in self.source.residents().filter(|each| !each.is_clean) {
            if must_be_saved(variable) && source_of(copies, variable) == variable {
                stores.extend(
                    source(variable).colour().map(|colour| Store::on(edge, variable, colour)),
                );
            }
        }
        transfers.clear();
        transfers.extend(self.target.residents().map(|resident| {
            let variable = resident.variable;
            Transfer { variable, from: source(variable), to: Storage::Colour(resident.colour()) }
        }));
        let stacked =
            context.steps.incoming.iter().filter(|_| edge.from.is_none()).map(|&(each, _)| each);
        let assigned = stacked.filter(|&each| !context.steps.never_assigns(each));
        for variable in
            copies.iter().map(|copy| copy.to).chain(assigned).filter(|&each| must_be_saved(each))
        {
            transfers.push(Transfer {
                variable,
                from: source(variable),
                to: Storage::Home(variable),
            });
        }
    }

    fn hoist(&self, stores: &mut Vec<Store>) {
        let (context, layout) = (self.context, self.context.layout);
        // Each variable with the outermost loops that store it and never assign it.
        let mut hoisted = Vec::new();
        for store in stores.iter() {
            let keeps = |each: &&Loop| !context.steps.assigns(store.variable, &each.positions);
            let loops =
                store.from.into_iter().flat_map(|from| layout.loops_around_edge(from, store.to));
            hoisted.extend(loops.take_while(keeps).last().map(|each| (store.variable, each)));
        }
        hoisted.sort_unstable_by_key(|(variable, each)| (*variable, each.positions.start));
        hoisted.dedup_by_key(|(variable, each)| (*variable, each.header));
        let is_saved = |variable, block: Option<BlockId>| {
            let Some(start) = block.map(|block| layout.start(block)) else { return false };
            let after = hoisted.partition_point(|(other, each)| {
                (*other, each.positions.start) <= (variable, start)
            });
            hoisted[..after]
                .last()
                .is_some_and(|(other, each)| *other == variable && each.positions.contains(&start))
        };
        stores.retain(|store| !is_saved(store.variable, store.from));

        let mut made: FxHashSet<_> =
            stores.iter().map(|store| (store.point, store.variable)).collect();
        for &(variable, Loop { header, .. }) in &hoisted {
            for &edge in context.edges.incoming[header.index()]
                .iter()
                .filter(|edge| !is_saved(variable, edge.from))
            {
                let resident =
                    self.walk.snapshots.at_end(edge.from).find(|each| each.variable == variable);
                if let Some(unsaved) = resident.filter(|each| !each.is_clean)
                    && made.insert((edge.point, variable))
                {
                    stores.push(Store::on(edge, variable, unsaved.colour()));
                }
            }
        }
    }

    fn choose_stores(&self, late: &[Store], drafts: &mut Vec<Draft>) {
        if late.is_empty() {
            return;
        }
        let layout = self.context.layout;
        let weight = |store: &Store| {
            frequency(store.from.map_or(0, |from| layout.edge_depth(from, store.to)))
        };
        // For each variable, the weights of its late stores and of its early ones.
        let mut weights = vec![[0_u64; 2]; self.live_in.len()];
        for store in late {
            weights[store.variable.index()][0] += weight(store);
        }
        let early = self.early_stores(|variable| weights[variable.index()][0] > 0);
        for (store, _) in &early {
            weights[store.variable.index()][1] += weight(store);
        }

        let is_early = |store: &Store| matches!(weights[store.variable.index()], [late, early] if early < late);
        let late =
            late.iter().filter(|store| !is_early(store)).map(|&store| (store, Phase::Stores));
        let chosen = late.chain(early.iter().copied().filter(|(store, _)| is_early(store)));
        drafts.extend(chosen.map(|(Store { point, variable, colour, .. }, phase)| {
            let transfer =
                Transfer { variable, from: Storage::Colour(colour), to: Storage::Home(variable) };
            Draft { point, phase, transfer }
        }));
    }

    /// A store after each assignment of the wanted variables that leaves a live value in a register.
    fn early_stores(&self, is_wanted: impl Fn(VarId) -> bool) -> Vec<(Store, Phase)> {
        let Context { layout, steps, edges, .. } = *self.context;
        let (code, snapshots) = (self.context.code(), &self.walk.snapshots);
        let is_live = |variable, block: BlockId| {
            self.outlooks.at_start(block).iter().any(|&(live, _)| live == variable)
        };
        let mut stores = Vec::new();
        for edge in edges.all() {
            let copies = edges.copies(edge.from, edge.to);
            let is_assigned = |variable| match edge.from {
                Some(_) => source_of(copies, variable) != variable,
                None => self.context.incoming(variable).is_some() && !steps.never_assigns(variable),
            };
            let store = |each: Resident| Store::on(edge, each.variable, each.colour());
            if edge.from.is_none() {
                let arrived = snapshots
                    .at_end(None)
                    .filter(|each| is_wanted(each.variable) && is_live(each.variable, edge.to));
                stores.extend(arrived.map(|each| (store(each), Phase::Stores)));
            } else if copies.is_empty() {
                continue;
            }
            let results = snapshots.at_start(edge.to).filter(|each| {
                !each.is_clean && is_wanted(each.variable) && is_assigned(each.variable)
            });
            stores.extend(results.map(|each| (store(each), Phase::StoresOfCopies)));
        }
        for at in code.blocks().flat_map(|block| code.instructions(block)) {
            let (block, position) = (at.block(), layout.position(at));
            for number in steps[position].groups.clone() {
                let output = steps.groups[number].output.filter(|&each| is_wanted(each));
                let Some(variable) = output
                    .filter(|_| self.outlooks.of_output(number, &steps.groups[number]).is_some())
                else {
                    continue;
                };
                let colour = self.walk.colours[number];
                if position + 1 < layout.end(block) {
                    stores.push((
                        Store::before(InstId::new(block, at.index() + 1), variable, colour),
                        Phase::Stores,
                    ));
                    continue;
                }
                for (index, to) in code.successors(block).enumerate() {
                    let copies = edges.copies(Some(block), to);
                    let is_needed =
                        source_of(copies, variable) == variable && is_live(variable, to);
                    let edge = Edge { point: Point::Edge(block, index), from: Some(block), to };
                    stores.extend(
                        is_needed.then(|| (Store::on(edge, variable, colour), Phase::Stores)),
                    );
                }
            }
        }
        stores
    }
}

impl Store {
    fn before(at: InstId, variable: VarId, colour: usize) -> Self {
        Self { point: Point::Before(at), variable, colour, from: Some(at.block()), to: at.block() }
    }

    fn on(edge: Edge, variable: VarId, colour: usize) -> Self {
        Self { point: edge.point, variable, colour, from: edge.from, to: edge.to }
    }
}
