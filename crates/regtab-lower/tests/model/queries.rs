//! What a table says of layout, against the model's bits.

use std::collections::BTreeSet;

use regtab_core::{Constant, Origin, RegId, Table};

use crate::{Model, origin_bits};

pub(crate) fn check(table: &Table<'_>, model: &Model) {
    assert_eq!(table.register_count(), model.bits.len());
    for reg in table.registers() {
        check_register(table, model, reg);
        check_relations(table, model, reg);
    }
}

fn check_register(table: &Table<'_>, model: &Model, reg: RegId) {
    let bits = &model.bits[reg.index()];
    assert_eq!(&origin_bits(table, reg), bits);
    assert_eq!(table.on_write(reg), model.effects[reg.index()]);
    assert_eq!(table.register_named(&format!("R{}", reg.index())), Some(reg));

    let breaks = bits.array_windows().filter(|[low, high]| (low.0, low.1 + 1) != *high).count();
    assert_eq!(table.slices(reg).count(), breaks + 1);
    let basis = bits[0].0;
    match table.origin(reg) {
        Origin::Basis => assert_eq!(basis, reg),
        Origin::Synonym(other) => assert!(other != reg && model.bits[other.index()] == *bits),
        Origin::Part(_) => assert!(breaks == 0 && bits.len() < model.bits[basis.index()].len()),
        origin => assert!(breaks > 0 && matches!(origin, Origin::Concatenation(_))),
    }

    let units = table.units(reg).map(|unit| table.unit_slice(unit).unwrap());
    let in_units: Vec<_> =
        units.flat_map(|s| (s.lo..=s.hi).map(move |bit| (s.register, bit))).collect();
    assert!(in_units.iter().eq(bits.iter().collect::<BTreeSet<_>>()));

    let values: BTreeSet<_> = bits.iter().map(|bit| model.constants.get(bit)).collect();
    let constant = match Vec::from_iter(values)[..] {
        [Some(false)] => Some(Constant::Zero),
        [Some(true)] => Some(Constant::Ones),
        [Some(_), Some(_)] => Some(Constant::Other),
        _ => None,
    };
    assert_eq!(table.constant(reg), constant);
}

fn check_relations(table: &Table<'_>, model: &Model, reg: RegId) {
    let bits = |reg: RegId| &model.bits[reg.index()];
    let overlap = |a, b| bits(a).iter().any(|bit| bits(b).contains(bit));
    let covers = |outer: RegId, inner: RegId| model.covers(outer.index(), inner.index());
    for other in table.registers() {
        assert_eq!(table.overlaps(reg, other), overlap(reg, other));
        assert_eq!(table.covers(reg, other), covers(reg, other));
        let offset = bits(other).windows(bits(reg).len()).position(|window| window == bits(reg));
        assert_eq!(table.offset_in(reg, other).map(|offset| offset as usize), offset);
    }
    let others = || table.registers().filter(|&other| other != reg);
    assert!(table.aliases(reg).eq(others().filter(|&other| overlap(reg, other))));
    assert!(
        table.sub_registers(reg).eq(others().filter(|&sub| covers(reg, sub) && !covers(sub, reg)))
    );
    assert!(
        table
            .super_registers(reg)
            .eq(others().filter(|&sup| covers(sup, reg) && !covers(reg, sup)))
    );

    let mut domain = BTreeSet::from([reg]);
    while let Some(next) = others()
        .find(|next| !domain.contains(next) && domain.iter().any(|&each| overlap(each, *next)))
    {
        domain.insert(next);
    }
    assert!(table.domain_members(table.domain(reg)).eq(domain));
}
