//! Values and types in TableGen's own notation.

use regtab_syntax::tablegen::Operator;

use crate::store::{Node, Seq, Store, Type, TypeId, ValueId, arity};

impl Store {
    pub(crate) fn write_value(&self, out: &mut Vec<u8>, value: ValueId) {
        match self.node(value) {
            Node::Unset => out.push(b'?'),
            Node::Bit(bit) => out.push(b'0' + u8::from(bit)),
            Node::Int(int) => push_int(out, int),
            Node::String(text) => enclose(out, b"\"", self.bytes(text), b"\""),
            Node::Code(text) => enclose(out, b"[{", self.bytes(text), b"}]"),
            Node::Def(def) => out.extend_from_slice(self.name_bytes(def)),
            Node::Var(name) | Node::AnonymousName(name) => out.extend_from_slice(self.bytes(name)),
            Node::Word { bits, width } => write_word(out, bits, width),
            Node::Bits(bits) => {
                out.extend_from_slice(b"{ ");
                self.write_all(out, self.items(bits).iter().rev());
                out.extend_from_slice(b" }");
            }
            Node::List(items) => {
                out.push(b'[');
                self.write_all(out, self.items(items));
                out.push(b']');
            }
            Node::Dag(pairs) => self.write_dag(out, pairs),
            Node::BitOf(whole, index) => {
                self.write_value(out, whole);
                out.push(b'{');
                push_int(out, index.into());
                out.push(b'}');
            }
            Node::Field(owner, name) => {
                self.write_value(out, owner);
                enclose(out, b".", self.bytes(name), b"");
            }
            Node::Instance(class, pairs) => {
                enclose(out, b"", self.name_bytes(class), b"<");
                self.write_pairs(out, pairs);
                out.push(b'>');
            }
            Node::Cond(arms) => {
                out.extend_from_slice(b"!cond(");
                self.write_pairs(out, arms);
                out.push(b')');
            }
            Node::Foldl(parts) => {
                out.extend_from_slice(b"!foldl");
                self.write_operands(out, self.items(parts), 2..4);
            }
            Node::Op(op, operands) => self.write_operation(out, op, self.entry(value).ty, operands),
            Node::Type(ty) => self.write_type(out, ty),
            Node::Deferred(inner) | Node::Failed(inner, _) => self.write_value(out, inner),
        }
    }

    pub(crate) fn write_type(&self, out: &mut Vec<u8>, mut ty: TypeId) {
        let mut lists = 0;
        loop {
            match self.ty(ty) {
                &Type::List(element) => {
                    out.extend_from_slice(b"list<");
                    (ty, lists) = (element, lists + 1);
                    continue;
                }
                Type::Bit => out.extend_from_slice(b"bit"),
                Type::Int => out.extend_from_slice(b"int"),
                Type::String => out.extend_from_slice(b"string"),
                Type::Dag => out.extend_from_slice(b"dag"),
                Type::Bits(width) => enclose(out, b"bits<", width.to_string().as_bytes(), b">"),
                Type::Record(classes) if classes.len() == 1 => {
                    out.extend_from_slice(self.name_bytes(classes[0]));
                }
                Type::Record(classes) => {
                    let names: Vec<_> =
                        classes.iter().map(|&class| self.name_bytes(class)).collect();
                    enclose(out, b"{", &names.join(&b", "[..]), b"}");
                }
            }
            return out.resize(out.len() + lists, b'>');
        }
    }

    fn write_all<'v>(&self, out: &mut Vec<u8>, values: impl IntoIterator<Item = &'v ValueId>) {
        for (index, &value) in values.into_iter().enumerate() {
            if index > 0 {
                out.extend_from_slice(b", ");
            }
            self.write_value(out, value);
        }
    }

    fn write_pairs(&self, out: &mut Vec<u8>, pairs: Seq) {
        for (index, &value) in self.items(pairs).iter().enumerate() {
            if index > 0 {
                out.extend_from_slice(if index % 2 == 1 { b": " } else { b", " });
            }
            self.write_value(out, value);
        }
    }

    fn write_dag(&self, out: &mut Vec<u8>, pairs: Seq) {
        for (index, &[value, name]) in self.items(pairs).as_chunks().0.iter().enumerate() {
            match index {
                0 => out.push(b'('),
                1 => out.push(b' '),
                _ => out.extend_from_slice(b", "),
            }
            self.write_value(out, value);
            if let Some(name) = name.as_text() {
                enclose(out, b":$", self.bytes(name), b"");
            }
        }
        out.push(b')');
    }

    fn write_operation(&self, out: &mut Vec<u8>, op: Operator, ty: TypeId, operands: [ValueId; 3]) {
        use Operator as O;
        if let O::Element | O::Slice | O::Through = op {
            let (between, after): (&[u8], &[u8]) =
                if op == O::Through { (b"...", b"") } else { (b"[", b"]") };
            self.write_value(out, operands[0]);
            out.extend_from_slice(between);
            self.write_value(out, operands[1]);
            return out.extend_from_slice(after);
        }
        enclose(out, b"!", op.name().as_bytes(), b"");
        if let O::Cast | O::GetDagArg | O::IsA | O::Exists | O::Instances = op {
            out.push(b'<');
            self.write_value(
                out,
                if let O::Cast | O::GetDagArg = op { ValueId::of_type(ty) } else { operands[1] },
            );
            out.push(b'>');
        }
        let variables = usize::from(matches!(op, O::Foreach | O::Filter | O::Sort));
        self.write_operands(out, &operands[..arity(op)], 0..variables);
    }

    /// The operands at `variables` are names, and print without quotes.
    fn write_operands(
        &self,
        out: &mut Vec<u8>,
        operands: &[ValueId],
        variables: std::ops::Range<usize>,
    ) {
        for (index, &operand) in operands.iter().enumerate() {
            out.extend_from_slice(if index == 0 { b"(" } else { b", " });
            match operand.as_text() {
                Some(name) if variables.contains(&index) => out.extend_from_slice(self.bytes(name)),
                _ => self.write_value(out, operand),
            }
        }
        out.push(b')');
    }
}

#[inline]
pub(crate) fn push_int(out: &mut Vec<u8>, int: i64) {
    match u8::try_from(int) {
        Ok(digit @ 0..10) => out.push(b'0' + digit),
        _ => out.extend_from_slice(itoa::Buffer::new().format(int).as_bytes()),
    }
}

#[inline]
fn enclose(out: &mut Vec<u8>, before: &[u8], text: &[u8], after: &[u8]) {
    out.extend_from_slice(before);
    out.extend_from_slice(text);
    out.extend_from_slice(after);
}

fn write_word(out: &mut Vec<u8>, bits: u64, width: u8) {
    out.extend_from_slice(b"{ ");
    for index in (1..width).rev() {
        out.extend_from_slice(if bits >> index & 1 == 1 { b"1, " } else { b"0, " });
    }
    if width > 0 {
        out.push(if bits & 1 == 1 { b'1' } else { b'0' });
    }
    out.extend_from_slice(b" }");
}
