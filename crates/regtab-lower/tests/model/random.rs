//! Random sound descriptions, each with its model.

use proptest::prelude::*;
use regtab_core::{RegId, WriteEffect};

use crate::{Bit, Model, effect};

/// Widths and offsets that meet words and their edges.
const SIZES: &[u32] = &[1, 3, 8, 16, 31, 32, 63, 64, 65, 80, 128, 192];

pub(crate) fn descriptions() -> impl Strategy<Value = (String, Model)> {
    prop::collection::vec(any::<[u8; 8]>(), 2..16).prop_map(|steps| {
        let steps: Vec<_> = steps.into_iter().map(|step| step.map(usize::from)).collect();
        let mut model = Model::default();
        let mut parents = Vec::new();
        for &[kind, first, second, third, ..] in &steps {
            let (parent, bits) = register(&model, kind, [first, second, third]);
            parents.push(parent);
            model.bits.push(bits);
        }

        let mut lines = vec![r#"include "regtab/registers.td" def : Target<"random">;"#.to_owned()];
        let mut effects = Vec::new();
        for (index, &[.., kind, covering, constant, _]) in steps.iter().enumerate() {
            // A record can only name those before it.
            let outers: Vec<_> = (0..index).filter(|&outer| model.covers(outer, index)).collect();
            let outer = covering.checked_rem(outers.len()).map(|pick| RegId::new(outers[pick]));
            let effect = outer.map_or(WriteEffect::Keep, |outer| effect(kind % 6, outer));
            let role = constant_role(&mut model, index, constant);
            lines.push(format!(
                "def R{index} : {} {{ let OnWrite = {}; let Roles = [{role}]; }}",
                parents[index],
                spelt(effect)
            ));
            effects.push(effect);
        }
        (lines.join("\n"), Model { effects, ..model })
    })
}

/// A new register's class, and its bits.
fn register(model: &Model, kind: usize, [first, second, third]: [usize; 3]) -> (String, Vec<Bit>) {
    let size = |choice: usize| SIZES[choice % SIZES.len()];
    let count = model.bits.len();
    match kind % 8 {
        0..4 if count > 0 => {
            let (index, whole) = (first % count, &model.bits[first % count]);
            let lo = if kind.is_multiple_of(2) { 0 } else { size(second) as usize % whole.len() };
            let hi = (lo + size(third) as usize).min(whole.len()) - 1;
            (format!("Slice<R{index}, {hi}, {lo}>"), whole[lo..=hi].to_vec())
        }
        4..6 if count > 0 => {
            let (mut names, mut bits) = (Vec::new(), Vec::new());
            for index in [first, second, third].map(|choice| choice % count) {
                if model.bits[index].iter().all(|bit| !bits.contains(bit)) {
                    names.insert(0, format!("R{index}"));
                    bits.extend(&model.bits[index]);
                }
            }
            (format!("Concat<[{}]>", names.join(", ")), bits)
        }
        _ => {
            let bits = (0..size(first)).map(|bit| (RegId::new(count), bit));
            (format!("Register<{}>", size(first)), bits.collect())
        }
    }
}

fn constant_role(model: &mut Model, index: usize, choice: usize) -> &'static str {
    let value = choice % 2 == 1;
    if choice >= 20 || model.bits[index].iter().any(|bit| model.constants.get(bit) == Some(&!value))
    {
        return "";
    }
    model.constants.extend(model.bits[index].iter().map(|&bit| (bit, value)));
    if value { "ConstantOnes" } else { "ConstantZero" }
}

fn spelt(effect: WriteEffect) -> String {
    match effect {
        WriteEffect::ZeroExtend(reg) => format!("ZeroExtend<R{}>", reg.index()),
        WriteEffect::SignExtend(reg) => format!("SignExtend<R{}>", reg.index()),
        WriteEffect::OneExtend(reg) => format!("OneExtend<R{}>", reg.index()),
        WriteEffect::Clobber(reg) => format!("Clobber<R{}>", reg.index()),
        _ => "Keep".to_owned(),
    }
}
