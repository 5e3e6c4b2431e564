//! Where records and their values came from.
//!
//! Everything here is a linked list that shares its tail, so a copy of a record costs one link.

use std::num::NonZeroU32;

use regtab_diagnostics::Span;

use super::{RecordId, Symbol, ValueId, growing, narrow};

pub(crate) struct Provenance {
    /// The origins of the records that are written out, and of the copies.
    written: Vec<Span>,
    copies: Vec<(OriginId, FrameId)>,
    frames: Vec<Frame>,
    /// No origin refers to a frame from this index on.
    frames_in_use: usize,
    pub(crate) keeps_events: bool,
    events: Vec<(Event, Option<EventId>)>,
}

/// Twice a place in `written`, or one more than twice a place in `copies`.
#[derive(Clone, Copy)]
pub(crate) struct OriginId(u32);

#[derive(Clone, Copy)]
pub(crate) struct FrameId(u32);

#[derive(Clone, Copy)]
pub(crate) struct EventId(NonZeroU32);

/// A `defm` or an iteration that is being expanded.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub(crate) kind: FrameKind,
    pub(crate) span: Span,
    pub(crate) outer: Option<FrameId>,
}

#[derive(Clone, Copy)]
pub(crate) enum FrameKind {
    Defm,
    ParentMulticlass,
    Iteration {
        variable: ValueId,
        value: ValueId,
    },
    /// An `if`, or a loop whose list is not known yet.
    Block,
}

#[derive(Clone, Copy)]
pub(crate) enum Event {
    Assign(Assigned),
    Inherit {
        class: RecordId,
        history: Option<EventId>,
    },
    /// All the `let`s around a record, which it shares with its neighbours.
    OuterLets(EventId),
}

#[derive(Clone, Copy)]
pub(crate) struct Assigned {
    pub(crate) field: Symbol,
    pub(crate) kind: crate::AssignmentKind,
    pub(crate) is_partial: bool,
    pub(crate) span: Span,
    pub(crate) value: ValueId,
}

impl Provenance {
    pub(super) fn new() -> Self {
        Self {
            written: growing(),
            copies: growing(),
            frames: growing(),
            frames_in_use: 0,
            keeps_events: false,
            events: growing(),
        }
    }

    pub(crate) fn written(&mut self, span: Span) -> OriginId {
        self.written.push(span);
        OriginId(narrow(2 * self.written.len() - 2))
    }

    pub(crate) fn copied(&mut self, from: OriginId, under: FrameId) -> OriginId {
        self.frames_in_use = self.frames_in_use.max(under.0 as usize + 1);
        self.copies.push((from, under));
        OriginId(narrow(2 * self.copies.len() - 1))
    }

    pub(crate) fn enter(&mut self, frame: Frame) -> FrameId {
        self.frames.push(frame);
        FrameId(narrow(self.frames.len() - 1))
    }

    /// Forgets a frame under which nothing was made, so that empty loops cost no memory.
    pub(crate) fn leave(&mut self, frame: FrameId) {
        if frame.0 as usize >= self.frames_in_use {
            self.frames.truncate(frame.0 as usize);
        }
    }

    /// Where the record is written, and the frames it was copied under, innermost first.
    pub(crate) fn trace(&self, mut origin: OriginId) -> (Span, Vec<FrameId>) {
        let mut frames = Vec::new();
        while origin.0 % 2 == 1 {
            let (from, under) = self.copies[origin.0 as usize / 2];
            frames.push(under);
            origin = from;
        }
        frames.reverse();
        (self.written[origin.0 as usize / 2], frames)
    }

    /// Every `defm` and iteration that went into a copy, innermost first.
    pub(crate) fn history(&self, origin: OriginId) -> Vec<Frame> {
        let get = |id: FrameId| self.frames[id.0 as usize];
        let outwards = |id| std::iter::successors(Some(get(id)), move |frame| frame.outer.map(get));
        self.trace(origin).1.into_iter().flat_map(outwards).collect()
    }

    /// What LLVM lists as a record's locations. It leaves out a `defm` that made it in a loop.
    pub(crate) fn locations(&self, origin: OriginId) -> Vec<Span> {
        let (written, copies) = self.trace(origin);
        let frames = copies.into_iter().map(|id| self.frames[id.0 as usize]);
        let defms = frames.filter(|frame| matches!(frame.kind, FrameKind::Defm));
        std::iter::once(written).chain(defms.map(|frame| frame.span)).collect()
    }

    pub(crate) fn record_event(&mut self, event: Event, previous: Option<EventId>) -> EventId {
        self.events.push((event, previous));
        EventId(NonZeroU32::MIN.saturating_add(narrow(self.events.len() - 1)))
    }

    /// The assignments to `field`, earliest first, each with the class it is written in.
    pub(crate) fn assignments(
        &self,
        latest: Option<EventId>,
        field: Symbol,
    ) -> Vec<(Assigned, Option<RecordId>)> {
        let (mut pending, mut found) = (vec![(latest, None)], Vec::new());
        while let Some((event, owner)) = pending.pop() {
            let Some(event) = event else { continue };
            let (event, previous) = self.event(event);
            pending.push((previous, owner));
            match event {
                Event::Assign(assigned) if assigned.field == field => found.push((assigned, owner)),
                Event::Assign(_) => {}
                Event::OuterLets(last) => pending.push((Some(last), owner)),
                Event::Inherit { class, history } => pending.push((history, Some(class))),
            }
        }
        found.reverse();
        found
    }

    /// Where LLVM says that a field is: at the record's last `let` of it, or else wherever it is in
    /// the first declaration or parent that brought it. `declares` tells whether a class has it.
    pub(crate) fn place_of_field(
        &self,
        mut latest: Option<EventId>,
        field: Symbol,
        declares: impl Fn(RecordId) -> bool,
    ) -> Option<Span> {
        loop {
            let mut first = None;
            while let Some(id) = latest {
                let (event, previous) = self.event(id);
                match event {
                    Event::Assign(assigned) if assigned.field != field => {}
                    Event::Assign(assigned)
                        if assigned.kind != crate::AssignmentKind::Declaration =>
                    {
                        return Some(assigned.span);
                    }
                    Event::OuterLets(last) => {
                        if let Some((last, _)) = self.assignments(Some(last), field).pop() {
                            return Some(last.span);
                        }
                    }
                    Event::Inherit { class, history } if history.is_none() || !declares(class) => {}
                    _ => first = Some(event),
                }
                latest = previous;
            }
            match first? {
                Event::Assign(declaration) => return Some(declaration.span),
                Event::Inherit { history, .. } => latest = history,
                Event::OuterLets(last) => latest = Some(last),
            }
        }
    }

    pub(super) fn memory(&self) -> usize {
        size_of_val(self.written.as_slice())
            + size_of_val(self.copies.as_slice())
            + size_of_val(self.frames.as_slice())
            + size_of_val(self.events.as_slice())
    }

    fn event(&self, id: EventId) -> (Event, Option<EventId>) {
        self.events[id.0.get() as usize - 1]
    }
}
