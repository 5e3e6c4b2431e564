//! A huge target's source leaves out what rustc would take long over.

use std::fs;

use regtab_build::Config;

fn source_with_classes(count: usize) -> String {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("huge.td");
    let text = format!(
        r#"include "regtab/machine.td"
           def Huge : Target<"huge">;
           foreach i = 0...3999 in def R#i : Register<8>;
           foreach i = 1...{count} in def C#i : RegisterClass<(sequence "R%u", 0, 3999)>;"#
    );
    fs::write(&path, text).unwrap();
    Config::new().generate(&path).unwrap()
}

#[test]
fn decode_searches_only_where_the_arrays_would_be_huge() {
    for (classes, searches) in [(3, false), (4, true)] {
        let source = source_with_classes(classes);
        assert_eq!(source.contains("TABLE.member_with_encoding"), searches);
        assert_eq!(source.contains("BY_ENCODING"), !searches);
    }
}
