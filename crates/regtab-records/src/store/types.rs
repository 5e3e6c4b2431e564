//! Types, and how they relate.

use rustc_hash::FxHashMap;

use super::{Recent, RecordId, Store, narrow};
use crate::Limit;
use crate::error::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TypeId(pub(super) u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    Bit,
    Int,
    String,
    Dag,
    /// A record that derives from all of these classes, which are sorted by name.
    Record(Box<[RecordId]>),
    Bits(usize),
    List(TypeId),
}

/// The generation of an answer that holds for good.
const FOR_GOOD: u32 = u32::MAX;

pub(super) struct Types {
    all: Vec<Type>,
    ids: FxHashMap<Type, TypeId>,
    /// For each type, that of a list of it.
    lists: Vec<Option<TypeId>>,
    /// For a pair of record types: `FOR_GOOD` if the first is a subtype of the second, or else the
    /// `generation` in which it was not.
    subtypes: FxHashMap<(TypeId, TypeId), u32>,
    /// The same for recent pairs of any types.
    recent: Recent<(TypeId, TypeId), u32, 1024>,
    /// The common types of recent pairs, each in some `generation`.
    common: Recent<(TypeId, TypeId, u32), TypeId, 256>,
    /// Counts the times that a class has gained a parent.
    pub(super) generation: u32,
}

impl TypeId {
    pub(crate) const BIT: Self = Self(0);
    pub(crate) const INT: Self = Self(1);
    pub(crate) const STRING: Self = Self(2);
    pub(crate) const DAG: Self = Self(3);
    pub(crate) const ANY_RECORD: Self = Self(4);
    pub(crate) const INT_LIST: Self = Self(6);
    pub(crate) const STRING_LIST: Self = Self(7);

    /// `bits<width>`, up to 64.
    #[inline]
    pub(super) const fn word(width: u8) -> Self {
        Self(8 + width as u32)
    }
}

impl Types {
    pub(super) fn new() -> Self {
        let mut all = vec![Type::Bit, Type::Int, Type::String, Type::Dag, Type::Record([].into())];
        all.extend([TypeId::BIT, TypeId::INT, TypeId::STRING].map(Type::List));
        all.extend((0..=64).map(Type::Bits));
        let ids = all.iter().cloned().zip((0..).map(TypeId)).collect();
        Self {
            all,
            ids,
            lists: Vec::new(),
            subtypes: FxHashMap::default(),
            recent: Recent::new((TypeId::BIT, TypeId::BIT), FOR_GOOD),
            common: Recent::new((TypeId::BIT, TypeId::BIT, 0), TypeId::BIT),
            generation: 0,
        }
    }

    fn intern(&mut self, ty: Type) -> TypeId {
        *self.ids.entry(ty).or_insert_with_key(|ty| {
            self.all.push(ty.clone());
            TypeId(narrow(self.all.len() - 1))
        })
    }
}

impl Store {
    #[inline]
    pub(crate) fn ty(&self, id: TypeId) -> &Type {
        &self.types.all[id.0 as usize]
    }

    #[inline]
    pub(crate) fn bits_type(&mut self, width: usize) -> TypeId {
        match u8::try_from(width) {
            Ok(width @ 0..=64) => TypeId::word(width),
            _ => self.types.intern(Type::Bits(width)),
        }
    }

    #[inline]
    pub(crate) fn list_type(&mut self, element: TypeId) -> TypeId {
        if let Some(known) = self.types.lists.get(element.0 as usize).copied().flatten() {
            return known;
        }
        let list = self.types.intern(Type::List(element));
        self.types.lists.resize(self.types.all.len(), None);
        self.types.lists[element.0 as usize] = Some(list);
        list
    }

    /// As [`list_type`](Self::list_type), for a type that may be deeper than any so far.
    pub(crate) fn checked_list_type(&mut self, element: TypeId) -> Result<TypeId> {
        let depth = std::iter::successors(Some(element), |&ty| self.element_type(ty)).count();
        self.require(Limit::Nesting, depth as u64)?;
        Ok(self.list_type(element))
    }

    pub(crate) fn class_type(&mut self, mut classes: Vec<RecordId>) -> TypeId {
        classes.sort_by_key(|&class| self.name_bytes(class));
        self.types.intern(Type::Record(classes.into()))
    }

    #[inline]
    pub(crate) fn element_type(&self, list: TypeId) -> Option<TypeId> {
        if let Type::List(element) = *self.ty(list) { Some(element) } else { None }
    }

    #[inline]
    pub(crate) fn bits_width(&self, ty: TypeId) -> Option<usize> {
        if let Type::Bits(width) = *self.ty(ty) { Some(width) } else { None }
    }

    pub(crate) fn is_record_type(&self, ty: TypeId) -> bool {
        matches!(self.ty(ty), Type::Record(_))
    }

    /// Whether every value of type `ty` is, as it stands, one of type `wanted`.
    #[inline]
    pub(crate) fn is_a(&mut self, ty: TypeId, wanted: TypeId) -> bool {
        ty == wanted
            || match self.types.recent.get((ty, wanted)) {
                Some(FOR_GOOD) => true,
                Some(generation) if generation == self.types.generation => false,
                _ => self.cache_subtype(ty, wanted),
            }
    }

    /// Whether a value of type `ty` might convert to `wanted`.
    #[inline]
    pub(crate) fn is_convertible(&mut self, ty: TypeId, wanted: TypeId) -> bool {
        self.is_a(ty, wanted) || self.converts_as_number(ty, wanted)
    }

    #[inline(never)]
    fn converts_as_number(&self, mut ty: TypeId, mut wanted: TypeId) -> bool {
        while let (&Type::List(inner), &Type::List(wanted_inner)) = (self.ty(ty), self.ty(wanted)) {
            (ty, wanted) = (inner, wanted_inner);
        }
        matches!(
            (self.ty(ty), self.ty(wanted)),
            (Type::Int, Type::Bit | Type::Bits(_))
                | (Type::Bit | Type::Bits(_), Type::Int)
                | (Type::Bit, Type::Bits(1))
                | (Type::Bits(1), Type::Bit)
        )
    }

    /// A type that serves for both. Where either would do, it is the second.
    #[inline]
    pub(crate) fn common_type(&mut self, first: TypeId, second: TypeId) -> Option<TypeId> {
        if first == second { Some(first) } else { self.cached_common_type(first, second) }
    }

    #[inline(never)]
    fn cached_common_type(&mut self, first: TypeId, second: TypeId) -> Option<TypeId> {
        let key = (first, second, self.types.generation);
        self.types.common.get(key).or_else(|| {
            let common = self.find_common_type(first, second)?;
            self.types.common.set(key, common);
            Some(common)
        })
    }

    fn find_common_type(&mut self, first: TypeId, second: TypeId) -> Option<TypeId> {
        if let (Type::Record(own), Type::Record(other)) = (self.ty(first), self.ty(second)) {
            let shared = self.shared_classes(own, other);
            return Some(self.class_type(shared));
        }
        if self.is_convertible(first, second) {
            return Some(second);
        }
        if self.is_convertible(second, first) {
            return Some(first);
        }
        let element = self.common_type(self.element_type(first)?, self.element_type(second)?)?;
        Some(self.list_type(element))
    }

    #[inline(never)]
    fn cache_subtype(&mut self, ty: TypeId, wanted: TypeId) -> bool {
        let holds = self.is_proper_subtype(ty, wanted);
        self.types.recent.set((ty, wanted), if holds { FOR_GOOD } else { self.types.generation });
        holds
    }

    fn is_proper_subtype(&mut self, ty: TypeId, wanted: TypeId) -> bool {
        match (self.ty(ty), self.ty(wanted)) {
            (&Type::List(inner), &Type::List(wanted)) => self.is_a(inner, wanted),
            (Type::Record(own), Type::Record(needed)) => {
                let no = self.types.generation;
                match self.types.subtypes.get(&(ty, wanted)) {
                    Some(&known) if known == FOR_GOOD || known == no => known == FOR_GOOD,
                    _ => {
                        let holds = needed.iter().all(|&class| self.any_derives_from(own, class));
                        self.types.subtypes.insert((ty, wanted), if holds { FOR_GOOD } else { no });
                        holds
                    }
                }
            }
            _ => false,
        }
    }
}
