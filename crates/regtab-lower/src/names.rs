//! Names that are made from other names.

/// `StackPointer` as `stack_pointer`, and `HWEncoding` as `hw_encoding`.
#[must_use]
pub fn snake_case(name: &str) -> String {
    let characters: Vec<_> = name.chars().collect();
    let mut out = String::with_capacity(name.len() + 2);
    for (index, character) in characters.iter().enumerate() {
        let before = index.checked_sub(1).map_or('_', |index| characters[index]);
        let lower_follows = characters.get(index + 1).is_some_and(char::is_ascii_lowercase);
        let starts_word =
            before.is_ascii_lowercase() || before.is_ascii_alphanumeric() && lower_follows;
        if character.is_ascii_uppercase() && starts_word {
            out.push('_');
        }
        out.push(character.to_ascii_lowercase());
    }
    out
}

#[cfg(test)]
mod tests {
    #[test]
    fn words_are_split() {
        let names = ["StackPointer", "HWEncoding", "Is64Bit", "X86MMX", "Odd_Name", "ID"];
        let split = ["stack_pointer", "hw_encoding", "is64_bit", "x86mmx", "odd_name", "id"];
        assert_eq!(names.map(super::snake_case), split);
    }
}
