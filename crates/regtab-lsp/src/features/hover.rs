//! Says what is under the cursor, with its evaluated values.

use gen_lsp_types::{Hover, Position};
use regtab_lower::Item;
use regtab_records::{Definition, Field, Record, Value};
use regtab_view::history::{self, clipped};
use regtab_view::{count, diagram};

use super::markup::Markup;
use super::operators::Manual;
use super::{Context, one_line};
use crate::names::{Kind, Shape, Symbol};
use crate::text::{Node, NodeKind, Token};

const MAX_NAMES: usize = 60;
const MAX_FIELDS: usize = 400;
const MAX_SOURCE_LINES: usize = 40;

struct Writer<'a, 'c> {
    context: &'c Context<'a>,
    out: Markup,
}

pub(crate) fn hover(context: &Context<'_>, position: Position) -> Option<Hover> {
    let token = context.token_at(position)?;
    let mut writer = Writer { context, out: Markup::new(context.client) };
    writer.token(token);
    Some(Hover { contents: writer.out.finish()?.into(), range: Some(token.place().range()) })
}

impl<'a> Writer<'a, '_> {
    fn token(&mut self, token: Token<'a>) {
        let names = &self.context.names;
        let Some(node) = token.text.node_at(token.extent().start) else { return };
        let symbols = names.symbols(token);
        let is_in_title = token.extent().end <= node.anchor().extent.end;
        let names_other =
            symbols.first().is_some_and(|symbol| symbol.place.key() != node.name().key());
        match node.kind() {
            NodeKind::Include => {
                let path = names.included(self.context.world, node);
                self.out.verbatim(&path.unwrap_or_default().to_string_lossy());
            }
            NodeKind::Def | NodeKind::Defm | NodeKind::Foreach | NodeKind::Defset
                if is_in_title && !names_other =>
            {
                self.statement(node);
            }
            _ if !symbols.is_empty() => self.symbol(symbols[0], token),
            _ => {
                if let Some(manual) = Manual::named(token.as_str()) {
                    self.out.code(&manual.signature());
                    self.out.prose(manual.summary);
                }
                let found = names.computed(token).into_iter().filter_map(|def| names.record(def));
                if token.nesting() == 0 {
                    self.defs("Finds", &found.collect::<Vec<_>>());
                }
            }
        }
    }

    fn symbol(&mut self, symbol: Symbol<'a>, token: Token<'a>) {
        let (node, record) = (symbol.node(), self.context.names.record(symbol));
        if let Some(def) = record.filter(|_| symbol.kind == Kind::Def) {
            return self.def(def);
        }
        if let Some(node) = node {
            self.source(node);
        } else {
            let ty = symbol.definition.and_then(Definition::ty);
            self.out.code(&ty.map_or(symbol.name.to_owned(), |ty| format!("{ty} {}", symbol.name)));
        }
        let owner = node.and_then(Node::parent).map(|owner| one_line(owner.anchor().as_str()));
        let owner = owner.unwrap_or_default();
        match symbol.kind {
            Kind::Field => {
                self.out.verbatim(&format!("a field of {owner}, at {}", symbol.place.describe()));
                self.field(symbol.name, token);
            }
            Kind::Parameter => self.out.verbatim(&format!("a parameter of {owner}")),
            Kind::Variable if node.is_some_and(|node| node.kind() != NodeKind::Foreach) => {
                if let Some(value) = symbol.definition.and_then(Definition::value) {
                    self.out.code(&format!("{} = {}", symbol.name, clipped(&value.to_string())));
                }
            }
            _ => {}
        }
    }

    /// A statement that makes defs.
    fn statement(&mut self, node: Node<'a>) {
        match self.context.names.made_by(node)[..] {
            [def] if node.kind() == NodeKind::Def => self.def(def),
            ref made => {
                self.source(node);
                if !made.is_empty() {
                    self.list("Makes", made);
                }
            }
        }
    }

    fn defs(&mut self, verb: &str, defs: &[Record<'a>]) {
        match *defs {
            [] => {}
            [def] => self.def(def),
            _ => self.list(verb, defs),
        }
    }

    fn list(&mut self, verb: &str, defs: &[Record<'a>]) {
        self.out.prose(format!("{verb} {}:", count(defs.len(), "def")));
        self.out.code(&first_lines(defs.iter().map(|&def| heading(def)), MAX_NAMES));
    }

    fn def(&mut self, def: Record<'a>) {
        let names = &self.context.names;
        self.register(def);
        let origins = names.origins(def);
        let mut nodes = origins.iter().filter_map(|place| place.text.node_at(place.extent.start));
        let comment = nodes.find_map(Node::comment).map(|text| unindented(text) + "\n");
        let fields =
            first_lines(def.fields().map(|field| format!("  {}", declaration(field))), MAX_FIELDS);
        self.out.code(&format!("{}{} {{\n{fields}}}", comment.unwrap_or_default(), heading(def)));
        let steps = def.expansions().into_iter().filter_map(|step| {
            Some(format!("{}, at {}", step.description, names.place(step.span)?.describe()))
        });
        self.out.verbatim(&first_lines(steps, MAX_NAMES));
    }

    /// Where a register's bits lie, if the def is one.
    fn register(&mut self, def: Record<'a>) {
        let Some(target) = &self.context.snapshot.target else { return };
        let table = target.table();
        let is_this = |&reg: &_| target.declaration(Item::Register(reg)).def == def.name();
        let Some(reg) = table.registers().find(is_this) else { return };
        let mut lines = vec![
            format!("register {}, {}", table.name(reg), regtab_view::width_in_words(&table, reg)),
            format!("origin: {}", regtab_view::origin(&table, reg)),
        ];
        lines.extend(
            regtab_view::write_effect(&table, reg).map(|effect| format!("a write {effect}")),
        );
        for drawing in diagram::of_register(&table, reg) {
            lines.push(String::new());
            lines.extend(drawing);
        }
        self.out.verbatim(&lines.join("\n"));
    }

    /// A field's value in the record that the token speaks of, and how it got that.
    fn field(&mut self, name: &str, token: Token<'a>) {
        let mut records = self.records_of(token);
        records.retain(|record| record.field(name).is_some());
        let Some((record, field)) =
            records.first().and_then(|&first| Some((first, first.field(name)?)))
        else {
            return;
        };
        let others = match records.len() {
            1 => String::new(),
            all => format!(", the first of {all} defs"),
        };
        self.out.code(&format!("// in {}{others}\n{}", record.name(), declaration(field)));
        let steps =
            history::steps(field).into_iter().zip(1..).filter_map(|((what, span), number)| {
                let place = self.context.names.place(span)?;
                let line = clipped(place.text.line(place.range().start.line).trim());
                Some(format!("{number}. {what}, at {}\n   | {line}", place.describe()))
            });
        self.out.verbatim(&first_lines(steps, MAX_NAMES));
    }

    /// The def before a `.`, or else the records of the statement that the token is in.
    fn records_of(&self, token: Token<'a>) -> Vec<Record<'a>> {
        let (names, records) = (&self.context.names, self.context.names.snapshot.records());
        if let Some(dot) = token.previous().filter(|previous| previous.as_str() == ".") {
            let Some(Shape::Def(name)) = names.receiver(dot, 0) else { return Vec::new() };
            return records.def(name).into_iter().collect();
        }
        let mut around =
            token.text.node_at(token.extent().start).into_iter().flat_map(Node::ancestors);
        match around.find(|node| {
            matches!(node.kind(), NodeKind::Class | NodeKind::Def | NodeKind::OuterLet)
        }) {
            Some(class) if class.kind() == NodeKind::Class => {
                records.class(class.name().as_str()).into_iter().collect()
            }
            statement => statement.map(|node| names.made_by(node)).unwrap_or_default(),
        }
    }

    /// A declaration as it is written, without its body, under its comment.
    fn source(&mut self, node: Node<'a>) {
        let comment = node.comment().map(|text| unindented(text) + "\n").unwrap_or_default();
        let head = first_lines(node.head().lines().map(str::to_owned), MAX_SOURCE_LINES);
        self.out.code(&(comment + &head));
    }
}

fn heading(def: Record<'_>) -> String {
    let parents: Vec<_> = def.parents().map(Record::name).collect();
    let colon = if parents.is_empty() { "" } else { " : " };
    format!("def {}{colon}{}", def.name(), parents.join(", "))
}

fn declaration(field: Field<'_>) -> String {
    let number = match field.value() {
        Value::Bits(bits) if bits.width() > 1 => {
            bits.to_u64().map(|number| format!(" // {number:#x}"))
        }
        _ => None,
    };
    let value = clipped(&field.value().to_string());
    format!("{} {} = {value};{}", field.ty(), field.name(), number.unwrap_or_default())
}

fn unindented(comment: &str) -> String {
    comment.lines().map(str::trim_start).collect::<Vec<_>>().join("\n")
}

/// Each line with its end, and how many more there are.
fn first_lines(mut lines: impl Iterator<Item = String>, most: usize) -> String {
    let shown: String = lines.by_ref().take(most).map(|line| line + "\n").collect();
    match lines.count() {
        0 => shown,
        more => format!("{shown}// and {more} more\n"),
    }
}
