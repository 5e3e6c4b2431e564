//! The `.td` files: their generated source, their options, and extending them.

use std::fs;
use std::path::Path;

use regtab_lower::{Reader, Target};
use regtab_targets::sources::{FILES, TARGETS};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

#[test]
fn generated_source_is_fresh() {
    for name in TARGETS {
        let target = solve(name, &[]);
        assert!(target.warnings().is_empty(), "{name} has warnings");
        let saved = fs::read_to_string(format!("{ROOT}/src/generated/{name}.rs")).unwrap();
        let fresh = regtab_build::RegisterFile::new("Registers").emit(&target).unwrap();
        let is_fresh = saved.lines().eq(fresh.lines());
        assert!(is_fresh, "{name} is stale: run `cargo xtask codegen`");
    }
}

#[test]
fn every_file_is_embedded() {
    let root = Path::new(ROOT);
    let (mut on_disk, mut dirs) = (Vec::new(), vec![root.to_owned()]);
    while let Some(dir) = dirs.pop() {
        for path in fs::read_dir(&dir).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() && path.starts_with(root.join("regtab")) {
                dirs.push(path);
            } else if path.extension() == Some("td".as_ref()) {
                let name = path.strip_prefix(root).unwrap().to_str().unwrap().replace('\\', "/");
                on_disk.push(if dir == root { format!("regtab/targets/{name}") } else { name });
            }
        }
    }
    let mut embedded: Vec<_> = FILES.iter().map(|&(name, _)| name).collect();
    on_disk.sort_unstable();
    embedded.sort_unstable();
    assert_eq!(on_disk, embedded, "src/sources.rs must list every file");
}

#[test]
fn every_target_can_be_extended() {
    for name in TARGETS {
        let include = format!("include \"regtab/targets/{name}.td\"\n");
        let text = include.repeat(2) + "def Extra : Register<7>;\ndef Mine : Target<\"mine\">;\n";
        let extended = Reader::new().target_from_text("mine.td", &text).unwrap();
        let (extended, base) = (extended.table(), solve(name, &[]).table().register_count());
        assert_eq!((extended.target(), extended.register_count()), ("mine", base + 1), "{name}");
    }
}

#[test]
fn options_choose_lengths_and_modes() {
    let cases: &[(&str, &str, &str, Option<&str>)] = &[
        ("x86_64", "VLEN_512", "xmm31", Some("zmm31[127:0]")),
        ("x86_64", "VLEN_256", "xmm15", Some("ymm15[127:0]")),
        ("x86_64", "VLEN_256", "xmm16", None),
        ("x86_64", "VLEN_256", "k0", None),
        ("x86", "VLEN_128", "xmm7", Some("xmm7[127:0]")),
        ("x86", "VLEN_128", "ymm0", None),
        ("aarch64", "VLEN_2048", "z1", Some("z1[2047:0]")),
        ("aarch64", "VLEN_512", "p1", Some("p1[63:0]")),
        ("riscv32", "VLEN_64", "v2m2", Some("v3[63:0] v2[63:0]")),
        ("riscv64", "VLEN_4096", "v31", Some("v31[4095:0]")),
        ("mips32", "MIPS_FR1", "f1", Some("f1_d[31:0]")),
        ("mips32", "MIPS_MSA", "f1_d", Some("w1[63:0]")),
        ("sparc", "NWINDOWS_32", "w31_i7", Some("w31_i7[31:0]")),
        ("sparc", "NWINDOWS_2", "w2_l0", None),
        ("x86_64_system", "VLEN_256", "xmm15", Some("ymm15[127:0]")),
    ];
    for &(name, define, register, expected) in cases {
        let target = solve(name, &[define]);
        let table = target.table();
        let origin = table.register_named(register).map(|reg| {
            let slices =
                table.slices(reg).map(|s| format!("{}[{}:{}]", table.name(s.register), s.hi, s.lo));
            slices.collect::<Vec<_>>().join(" ")
        });
        assert_eq!(origin.as_deref(), expected, "{name} with {define}: {register}");
    }
}

#[test]
fn a_scalar_write_clears_a_long_sve_register() {
    let target = solve("aarch64", &["VLEN_1024"]);
    let table = target.table();
    for name in ["b3", "h3", "s3", "d3", "q3", "v3"] {
        assert_eq!(table.name(table.written(table.register_named(name).unwrap())), "z3");
    }
}

#[test]
fn impossible_lengths_are_refused() {
    let cases: &[(&str, &[&str], &str)] = &[
        ("x86_64", &["VLEN_1024"], "128 to 512 bits, not 1024"),
        ("aarch64", &["VLEN_64"], "128 to 2048 bits, not 64"),
        ("riscv64", &["VLEN_256", "VLEN_512"], "only one VLEN_ macro"),
        ("sparc", &["NWINDOWS_7", "NWINDOWS_8"], "only one NWINDOWS_ macro"),
    ];
    for &(name, defines, message) in cases {
        let error = reader(defines).target(name).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
        assert_eq!(error.matches("error[").count(), 1, "{error}");
    }
}

#[test]
fn a_macro_that_only_looks_like_an_option_gets_a_warning() {
    let help = |target: &Target| {
        let warnings = target.warnings().iter();
        assert!(warnings.clone().all(|warning| warning.code() == "W0327"));
        warnings.filter_map(|warning| warning.help()).collect::<String>()
    };
    for (name, define, hint) in [
        ("aarch64", "VLEN_384", "VLEN_256, VLEN_512"),
        ("riscv64", "vlen256", "VLEN_256, VLEN_512"),
        ("sparc", "NWINDOWS_33", "NWINDOWS_2 to NWINDOWS_32"),
        ("mips32", "MIPS_FR", "MIPS_FR1"),
    ] {
        assert!(help(&solve(name, &[define])).contains(hint), "{define}");
    }
    // A build may well pass the same macros to every description.
    assert_eq!(help(&solve("aarch64", &["VLEN_256", "NDEBUG", "NWINDOWS_7"])), "");

    let text = "  #define VLEN_8192 // too long\r\ninclude \"regtab/targets/riscv32.td\"";
    let target = Reader::new().target_from_text("mine.td", text).unwrap();
    assert_eq!(target.sources().text(target.warnings()[0].span().unwrap()), "VLEN_8192");
}

fn solve(name: &str, defines: &[&str]) -> Target {
    reader(defines).target(name).unwrap_or_else(|report| panic!("{report}"))
}

fn reader(defines: &[&str]) -> Reader {
    defines.iter().copied().fold(Reader::new(), Reader::define)
}
