//! The names of the bang operators.

macro_rules! operators {
    ($($variant:ident $name:literal,)*) => {
        /// An operator.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Operator {
            $(#[doc = concat!("`", $name, "`")] $variant,)*
        }

        impl Operator {
            /// Every operator.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// Its name, without the `!`.
            #[must_use]
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            pub(super) fn from_name(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

operators! {
    Add "add", Sub "sub", Mul "mul", Div "div", LogTwo "logtwo",
    And "and", Or "or", Xor "xor", Not "not", Shl "shl", Sra "sra", Srl "srl",
    Eq "eq", Ne "ne", Lt "lt", Le "le", Gt "gt", Ge "ge",
    If "if", Cond "cond", Switch "switch",
    StrConcat "strconcat", Interleave "interleave", Subst "subst", Substr "substr", Find "find",
    Match "match", ToLower "tolower", ToUpper "toupper", Repr "repr",
    Head "head", Tail "tail", Size "size", Empty "empty", Range "range",
    ListConcat "listconcat", ListFlatten "listflatten", ListRemove "listremove",
    ListSplat "listsplat",
    Foreach "foreach", Filter "filter", Sort "sort", Foldl "foldl",
    Dag "dag", Con "con", GetDagOp "getdagop", SetDagOp "setdagop",
    GetDagOpName "getdagopname", SetDagOpName "setdagopname",
    GetDagArg "getdagarg", SetDagArg "setdagarg", GetDagName "getdagname", SetDagName "setdagname",
    Cast "cast", IsA "isa", Exists "exists", Instances "instances", Initialized "initialized",
    // Written without a bang, in and around a list's indices.
    Element "[index]", Slice "[indices]", Through "...",
}

impl Operator {
    /// The operator of this name in any case, or that an older LLVM or another language calls so.
    pub(super) fn from_synonym(name: &str) -> Option<Self> {
        Some(match name {
            "setop" => Self::SetDagOp,
            "getop" => Self::GetDagOp,
            "car" | "first" | "front" => Self::Head,
            "cdr" | "rest" => Self::Tail,
            "null" | "isempty" | "is_empty" => Self::Empty,
            "len" | "length" | "strlen" => Self::Size,
            "shr" | "lsr" | "lshr" => Self::Srl,
            "asr" | "ashr" => Self::Sra,
            "lsl" | "sll" => Self::Shl,
            "neq" => Self::Ne,
            "leq" | "lte" => Self::Le,
            "geq" | "gte" => Self::Ge,
            "log2" | "clog2" => Self::LogTwo,
            "map" => Self::Foreach,
            "fold" | "reduce" => Self::Foldl,
            "join" => Self::Interleave,
            "replace" => Self::Subst,
            "flatten" => Self::ListFlatten,
            "repeat" | "splat" => Self::ListSplat,
            "lower" | "lowercase" => Self::ToLower,
            "upper" | "uppercase" => Self::ToUpper,
            "strcat" => Self::StrConcat,
            "select" | "ternary" => Self::If,
            _ => return Self::from_name(&name.to_ascii_lowercase()),
        })
    }
}
