//! Whatever rules are accepted give each value a place of its own, and are saved whole.

use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::{Config, RngSeed};
use regtab_core::{Call, Signature, ValueType};
use regtab_lower::{Reader, Report, Target};
use regtab_table::OwnedTable;

const REGISTERS: &str = r#"
include "regtab/calls.td"
foreach i = 0...7 in def R#i : Register<32>;
foreach i = 0...3 in
  def D#i : Concat<[!cast<Register>("R" # !add(i, i, 1)), !cast<Register>("R" # !add(i, i))]>;
foreach i = 0...3 in def V#i : Register<128>;
def C : CallingConvention;
def Toy : Target<"toy">;
"#;
const TYPES: [&str; 8] = ["i8", "i32", "i64", "i128", "ptr", "f80", "v256", "sv2"];

fn rule() -> impl Strategy<Value = String> {
    let sets = [r#""R%u", 0, 7"#, r#""R%u", 6, 1"#, r#""D%u", 0, 3"#, r#""V%u", 0, 3"#];
    let options = vec![
        "$fixed",
        "$unnamed",
        "$back_fill",
        "$stays_open",
        "$split",
        "$from_end",
        "2:$align",
        "3:$align",
        "1:$position",
        r#""i8 i32":$after"#,
        "1:$slot_bytes",
        "16:$max_align",
    ];
    let types = subsequence(TYPES.to_vec(), 1..5);
    (types, select(sets.to_vec()), subsequence(options, 0..3)).prop_map(|(types, set, options)| {
        let options = options.iter().fold(String::new(), |all, option| all + ", " + option);
        format!(r#"(RegtabInRegisters "{}", (sequence {set}){options})"#, types.join(" "))
    })
}

proptest! {
    #![proptest_config(Config { cases: 150, rng_seed: RngSeed::Fixed(17), ..Config::default() })]

    #[test]
    fn no_two_values_share_a_place(
        rules in prop::collection::vec(rule(), 1..5),
        signatures in prop::collection::vec((prop::collection::vec(select(TYPES.to_vec()), 0..12), 0..24_usize), 8),
    ) {
        let text = format!(
            r#"{REGISTERS} def Rules : RegtabCallRules<C, 32> {{
                 let Arguments = [{}, (RegtabByReference "sv2"), (RegtabOnStack "{}")];
               }}"#,
            rules.join(", "),
            TYPES[..7].join(" "),
        );
        let target = match Reader::new().target_from_text("toy.td", &text) {
            Ok(target) => target,
            Err(report) => {
                prop_assert!(report.diagnostics().iter().all(|each| each.code() == "E0382"), "{report}");
                return Err(TestCaseError::reject("unsound rules"));
            }
        };
        let saved = OwnedTable::from_json(&target.owned().to_json()).unwrap();
        prop_assert_eq!(saved.rows(), target.owned().rows());

        let table = target.table();
        for (names, named) in signatures {
            let types: Vec<_> = names.iter().map(|name| ValueType::from_name(name).unwrap()).collect();
            let signature = Signature::new(&types, &[]);
            let signature = if named <= types.len() { signature.variadic(named) } else { signature };
            let call = table.place_call(table.convention_named("C").unwrap(), signature).unwrap();
            prop_assert_eq!(call.arguments().count(), types.len());

            let (mut taken, mut stack_end) = (Vec::new(), 0);
            for (ty, location) in types.iter().zip(call.arguments()) {
                let mut room = location.stack_bytes() * 8;
                for register in location.registers() {
                    prop_assert!(taken.iter().all(|&other| !table.overlaps(other, register)));
                    taken.push(register);
                    room += table.bits(register);
                }
                if let Some(offset) = location.stack() {
                    prop_assert!(offset >= stack_end);
                    stack_end = offset + location.stack_bytes();
                }
                prop_assert!(room >= ty.bits().unwrap_or(32));
            }
            prop_assert_eq!(call.stack_bytes(), stack_end);
        }
    }
}

/// Eight names for 16 registers, which turn by four as Xtensa's do.
const WINDOWS: &str = r#"
include "regtab/machine.td"
include "regtab/calls.td"
def Toy : Target<"toy">;
def Base : Register<2>;
foreach i = 0...15 in def P#i : Register<32>;
foreach i = 0...7 in
  def A#i : Indexed<Base, !foreach(base, [0, 4, 8, 12],
                                   !cast<Register>("P" # !and(!add(base, i), 15)))>;
def A23 : Concat<[A3, A2]>;
def C : CallingConvention { let CalleeSaved = (add A1); }
"#;

fn with_rules(reader: &Reader, registers: &str, fields: &str) -> Result<Target, Report> {
    let text = format!("{registers} def : RegtabCallRules<C, 32> {{ {fields} }}");
    reader.target_from_text("toy.td", &text)
}

fn call<'a>(target: &'a Target, arguments: &'a [ValueType]) -> Call<'a> {
    let table = target.table();
    table.place_call(table.convention_named("C").unwrap(), Signature::new(arguments, &[])).unwrap()
}

#[test]
fn registers_that_take_turns_at_their_storage_each_carry_a_value() {
    use ValueType::{F32, I32, I64};
    let rules = r#"let Arguments = [
        (RegtabInRegisters "i64", (add A23)),
        (RegtabInRegisters "i32", (sequence "A%u", 2, 7)),
        (RegtabInRegisters "f32", (add P2)),
        (RegtabOnStack "i32 i64 f32"),
    ];"#;
    let target = with_rules(&Reader::new(), WINDOWS, rules).unwrap();
    let places = |arguments| {
        let name = |reg| target.table().name(reg);
        let places = call(&target, arguments).arguments();
        places.map(|place| place.registers().next().map_or("stack", name)).collect::<Vec<_>>()
    };
    assert_eq!(places(&[I32; 7]), ["a2", "a3", "a4", "a5", "a6", "a7", "stack"]);
    assert_eq!(places(&[I64, I32, I32, I32, I32]), ["a23", "a4", "a5", "a6", "a7"]);
    assert_eq!(places(&[I32, I64]), ["a2", "stack"]);
    // In one window `p2` is `a2`.
    assert_eq!(places(&[I32, F32]), ["a2", "stack"]);
}

#[test]
fn a_saved_selected_register_does_not_save_its_choices() {
    let rules = r#"let Arguments = [(RegtabInRegisters "sv", (add P0))];
                   let ScalableCalleeSaved = (add A7);"#;
    let target = with_rules(&Reader::new(), WINDOWS, rules).unwrap();
    let call = call(&target, &[ValueType::Scalable]);
    let survives = |name| call.preserves(target.table().register_named(name).unwrap());
    assert_eq!(["a1", "a7", "a5", "p1", "p7"].map(survives), [true, true, false, false, false]);
}

#[test]
fn an_assumption_must_leave_the_rules_sound() {
    let registers = r#"
        include "regtab/machine.td"
        include "regtab/calls.td"
        def Toy : Target<"toy">;
        def M : Register<1>;
        def Wide : Register<16>;
        def X : Register<16>;
        def A : Indexed<M, [Wide, Slice<Wide, 7, 0>]>;
        def C : CallingConvention;"#;
    let rules = r#"let Arguments = [(RegtabInRegisters "i16", (add A, X))];"#;
    let assuming = |value| with_rules(&Reader::new().assume("m", value), registers, rules);
    assert!(assuming(0).is_ok());
    assert!(assuming(1).unwrap_err().to_string().contains("the rules of `C` do not hold"));
}
