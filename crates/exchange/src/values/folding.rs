//! Words in lower case and without accents, as all our lists of words have them.

pub(crate) fn fold(word: &str, into: &mut String) {
    const ACCENTED: &str = "áäčćďđéěíĺľňóôöőŕřšßťúůüűýž";
    const PLAIN: &str = "aaccddeeillnoooorrsstuuuuyz";
    into.clear();
    if word.is_ascii() {
        into.push_str(word);
        return into.make_ascii_lowercase();
    }
    into.extend(word.chars().flat_map(char::to_lowercase).map(|letter| {
        ACCENTED.chars().zip(PLAIN.chars()).find(|pair| pair.0 == letter).map_or(letter, |p| p.1)
    }));
}

/// In lower case and without accents.
pub fn folded(word: &str) -> String {
    let mut plain = String::new();
    fold(word, &mut plain);
    plain
}
