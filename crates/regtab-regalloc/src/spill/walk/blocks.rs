//! Chooses what is in the registers when the function, a join or a loop starts.

use std::cmp::Reverse;

use regtab_index::narrow;
use regtab_ssa::{BlockId, ControlFlow};

use super::cost::Eviction;
use super::{Resident, Walker};
use crate::analysis::Loop;
use crate::bits::Set;
use crate::problem::Relation;
use crate::spill::Failure;
use crate::spill::outlook::Outlook;
use crate::spill::parallel::Storage;
use crate::spill::steps::SetId;
use crate::{Site, VarId};

/// A variable that only some ways into a join have in a register is loaded on the others, if it
/// is read within this distance.
const NEAR: u32 = 24;

/// So many of a loop's last assignments to a variable have a say in its colour at the header.
const MAX_ASSIGNMENTS_HEARD: usize = 4;

/// One way into a join has this variable in this colour.
#[derive(Clone, Copy)]
pub(super) struct Vote {
    variable: VarId,
    /// Nothing, for the result of a φ whose source is in memory.
    colour: Option<usize>,
    is_clean: bool,
    is_copied: bool,
}

/// What the ways into a join say of one variable.
struct Tally {
    winner: Vote,
    is_everywhere: bool,
}

impl Walker<'_> {
    /// Places the parameters, and the variables that are read before they are assigned.
    pub(super) fn arrive(&mut self) -> Result<(), Failure> {
        let (context, entry) = (self.context, self.block);
        let steps = context.steps;
        self.look_ahead(entry);
        self.choose(&steps.arrival, Site::Start(entry))?;
        for number in steps.arrival.groups.clone() {
            let Some(parameter) = steps.groups[number].output else { continue };
            let colour = self.walk.colours[number];
            self.file.insert(Resident::new(parameter, colour, false));
            let only = steps.sets[steps.groups[number].allowed].only_member();
            self.variables[parameter.index()].demanded = only.map(narrow);
        }
        self.walk.needs_edits |= !steps.incoming.is_empty();

        let parameters = context.code().parameters.iter().map(|&each| context.edges.merged(each));
        let live = self.outlooks.at_start(entry).iter().map(|&(variable, _)| variable);
        let mut free: Vec<_> = parameters.clone().chain(live).collect();
        free.retain(|&each| context.incoming(each).is_none() && self.file.find(each).is_none());
        free.sort_unstable_by_key(|&each| (self.outlook(each).next_read, each));
        free.dedup();
        for variable in free {
            self.place_if_free(variable, false);
        }
        let arrives =
            |each| context.incoming(each).map_or(self.file.storage(each), Storage::Incoming);
        self.walk.parameters = parameters.map(arrives).collect();
        self.walk.snapshots.take_arrival(&self.file);
        Ok(())
    }

    pub(super) fn enter(&mut self, block: BlockId) {
        let layout = self.context.layout;
        self.look_ahead(block);
        self.file.clear();
        let within = layout.loops_around(block).next();
        let is_elsewhere = within.map(|each| each.header) != self.within.map(|each| each.header);
        self.within = within;
        if is_elsewhere {
            self.find_anchors();
        }
        if let Some(edge) = self
            .context
            .edges
            .only_way_into(block)
            .filter(|edge| self.walk.snapshots.has_end(edge.from))
        {
            for resident in self.walk.snapshots.at_end(edge.from) {
                if self.variables[resident.variable.index()].live_in == Some(block) {
                    self.file.insert(resident);
                }
            }
        } else {
            self.join();
        }
        let headed = layout.loop_headed_by(block);
        if let Some(headed) = headed {
            self.prepare_loop(headed);
        }
        self.walk.snapshots.take_start(block, &self.file);
        if headed.is_some() {
            self.find_anchors();
        }
    }

    /// The first way into a join sets the colours that the others aim for.
    pub(super) fn leave(&mut self) {
        let (context, block) = (self.context, self.block);
        self.walk.snapshots.take_end(block, &self.file);
        for next in context.code().successors(block) {
            let ways = &context.edges.incoming[next.index()];
            if ways.len() < 2 || ways[0].from != Some(block) {
                continue;
            }
            for &(variable, _) in self.outlooks.at_start(next) {
                let copies = context.edges.copies(Some(block), next);
                let resident = self.file.find(crate::spill::edges::source_of(copies, variable));
                self.variables[variable.index()].at_join =
                    resident.map(|each| narrow(each.colour()));
            }
        }
    }

    /// Evicts a variable as of the start of the outermost loop that has held it for nothing, if
    /// there is one. Its store and its next load then lie outside that loop, or were due anyway.
    pub(super) fn evict_in_hindsight(&mut self, variable: VarId) -> bool {
        let (snapshots, touched) = (&self.walk.snapshots, self.variables[variable.index()].touched);
        let loops = self.context.layout.loops_around(self.block);
        let loops = loops.filter(|each| snapshots.has_start(each.header));
        let in_vain = loops.take_while(|each| {
            touched <= each.positions.start
                && snapshots.at_start(each.header).any(|resident| resident.variable == variable)
        });
        let Some(outermost) = in_vain.last() else { return false };
        self.walk.snapshots.withdraw(variable, outermost.header);
        self.find_anchors();
        true
    }

    fn look_ahead(&mut self, block: BlockId) {
        (self.block, self.position) = (block, self.context.layout.start(block));
        for &(variable, outlook) in self.outlooks.at_start(block) {
            let tracked = &mut self.variables[variable.index()];
            (tracked.outlook, tracked.live_in) = (outlook, Some(block));
        }
    }

    fn find_anchors(&mut self) {
        self.anchored.drain(..).for_each(|each| self.variables[each.index()].anchor = None);
        self.anchored_colours.fill(0);
        let Some(within) = self.within else { return };
        for resident in self.walk.snapshots.at_start(within.header) {
            self.anchored.push(resident.variable);
            self.variables[resident.variable.index()].anchor = Some(narrow(resident.colour()));
            self.anchored_colours
                .add_all(self.context.palette().blocked(Relation::OVERLAP, resident.colour()));
        }
    }

    /// Each variable takes the colour that most of the ways in so far have it in.
    fn join(&mut self) {
        let ways = self.collect_votes();
        self.votes.sort_by_key(|vote| vote.variable);
        let mut tallies: Vec<_> = self
            .votes
            .chunk_by(|a, b| a.variable == b.variable)
            .map(|votes| tally(votes, ways))
            .collect();
        tallies.sort_by_key(|Tally { winner, is_everywhere }| {
            (!is_everywhere, self.outlook(winner.variable).next_read)
        });
        tallies.retain(|Tally { winner, is_everywhere }| {
            let outlook = self.outlook(winner.variable);
            let is_near = self.distance(winner.variable) < NEAR && !outlook.is_call_first;
            if !(*is_everywhere || winner.is_copied || is_near) {
                return false;
            }
            let colour = winner.colour.filter(|&colour| self.is_free(colour));
            if let Some(colour) = colour {
                self.file.insert(Resident::new(winner.variable, colour, winner.is_clean));
            }
            colour.is_none() && (*is_everywhere || winner.is_copied)
        });
        for Tally { winner, .. } in tallies {
            self.place_if_free(winner.variable, winner.is_clean);
        }
    }

    /// Gives the number of ways in that have been walked.
    fn collect_votes(&mut self) -> usize {
        let (context, block) = (self.context, self.block);
        let is_live = |variable: VarId| self.variables[variable.index()].live_in == Some(block);
        let snapshots = &self.walk.snapshots;
        self.votes.clear();
        let mut ways = 0;
        for edge in
            context.edges.incoming[block.index()].iter().filter(|edge| snapshots.has_end(edge.from))
        {
            ways += 1;
            let copies = context.edges.copies(edge.from, block);
            for resident in snapshots.at_end(edge.from).filter(|each| is_live(each.variable)) {
                let Resident { variable, is_clean, .. } = resident;
                if copies.binary_search_by_key(&variable, |copy| copy.to).is_err() {
                    let colour = Some(resident.colour());
                    self.votes.push(Vote { variable, colour, is_clean, is_copied: false });
                }
            }
            let vote =
                |variable, colour| Vote { variable, colour, is_clean: false, is_copied: true };
            for copy in copies.iter().filter(|copy| is_live(copy.to)) {
                let source = snapshots.at_end(edge.from).find(|each| each.variable == copy.from);
                self.votes.push(vote(copy.to, source.map(Resident::colour)));
            }
            // A parameter on the stack that is assigned later cannot stay where the caller put it.
            let stacked = context.steps.incoming.iter().filter(|_| edge.from.is_none());
            let stacked =
                stacked.filter(|&&(each, _)| is_live(each) && !context.steps.never_assigns(each));
            self.votes.extend(stacked.map(|&(variable, _)| vote(variable, None)));
        }
        ways
    }

    /// Brings what the loop uses into registers that suit it there, at the cost of what it does
    /// not use. Whatever proves to be too much is [taken back](Self::evict_in_hindsight).
    fn prepare_loop(&mut self, headed: &Loop) {
        let (context, outlooks) = (self.context, self.outlooks);
        let loadable = &context.steps.sets[context.steps[self.position].loadable];
        let live = outlooks.at_start(self.block).iter().map(|&(variable, _)| variable);
        let mut used: Vec<_> = live.filter(|&variable| !self.is_idle(variable)).collect();
        used.sort_unstable_by_key(|&variable| (self.outlook(variable).next_read, variable));
        for variable in used.into_iter().take(2 * context.palette().len()) {
            let old = self.file.remove(variable);
            let outlook = self.outlook_at_header(variable, headed);
            let stay = old.map(Resident::colour);
            let Some((colour, _)) =
                self.refuge(variable, outlook, loadable, stay, Eviction::OfIdle)
            else {
                continue;
            };
            if Some(colour) != stay {
                self.evict_idle(colour);
            }
            let is_clean = old.is_none_or(|old| old.is_clean);
            self.file.insert(Resident::new(variable, colour, is_clean));
        }
        self.kept.clear();
        self.kept.extend(self.file.residents());
        for resident in &self.kept {
            if resident.is_clean && context.steps.assigns(resident.variable, &headed.positions) {
                self.file.remove(resident.variable);
                self.file.insert(Resident::new(resident.variable, resident.colour(), false));
            }
        }
    }

    /// The colour at a header must also suit the values that the loop brings back there.
    fn outlook_at_header(&self, variable: VarId, headed: &Loop) -> Outlook {
        let steps = self.context.steps;
        let mut outlook = self.outlook(variable).unanchored();
        let positions = steps.assignments_among(variable, &headed.positions).rev();
        for number in positions.take(MAX_ASSIGNMENTS_HEARD).flat_map(|at| steps[at].groups.clone())
        {
            let group = &steps.groups[number];
            let Some(assigned) = self.output_outlook(number) else { continue };
            if assigned.at_header.get() == Some(variable) {
                outlook.hazards |= assigned.hazards;
                if group.is_limited && (outlook.wanted == SetId::EMPTY || outlook.is_wanted_later) {
                    outlook = outlook.wanting(group.allowed);
                }
            }
        }
        outlook
    }

    fn evict_idle(&mut self, colour: usize) {
        loop {
            let Some(idle) = self.file.residents_in(self.context.harmed_by_load(colour)).next()
            else {
                return;
            };
            self.file.remove(idle.variable);
            self.evict_in_hindsight(idle.variable);
        }
    }

    fn place_if_free(&mut self, variable: VarId, is_clean: bool) {
        let steps = self.context.steps;
        let loadable = &steps.sets[steps[self.position].loadable];
        let outlook = Outlook { is_call_first: false, ..self.outlook(variable) };
        if let Some((colour, _)) = self.refuge(variable, outlook, loadable, None, Eviction::Never) {
            self.file.insert(Resident::new(variable, colour, is_clean));
        }
    }

    /// Whether an edge could load `colour` and the residents in any order.
    fn is_free(&self, colour: usize) -> bool {
        let steps = self.context.steps;
        steps.sets[steps[self.position].loadable].has(colour)
            && !self.context.harmed_by_load(colour).meets(&self.file.held)
            && !self.context.harming_by_load(colour).meets(&self.file.held)
    }
}

/// Looks at a few votes only, as a join may have thousands of ways in.
fn tally(votes: &[Vote], ways: usize) -> Tally {
    let few = &votes[..votes.len().min(8)];
    let count = |vote: &&Vote| {
        Reverse(
            few.iter()
                .filter(|other| other.colour.is_some() && other.colour == vote.colour)
                .count(),
        )
    };
    let winner = Vote {
        is_clean: votes.iter().all(|vote| vote.is_clean),
        is_copied: votes.iter().any(|vote| vote.is_copied),
        ..*few.iter().min_by_key(count).expect("a variable has a vote")
    };
    Tally { winner, is_everywhere: votes.len() == ways }
}
