//! The exact number of tokens that must be removed or inserted to turn one text into another.

use rapidhash::RapidHashMap;

/// The cost is the product of the two lengths, divided by 64.
const MAX_TOKENS: usize = 16 * 1024;

/// `None` if the texts differ over too long a stretch.
pub(super) fn distance(a: &[&[u8]], b: &[&[u8]]) -> Option<usize> {
    let prefix = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let (a, b) = (&a[prefix..], &b[prefix..]);
    let suffix = a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count();
    let (a, b) = (&a[..a.len() - suffix], &b[..b.len() - suffix]);
    (a.len().saturating_mul(b.len()) <= MAX_TOKENS * MAX_TOKENS)
        .then(|| a.len() + b.len() - 2 * common_len(a, b))
}

/// The length of the longest common subsequence, by the bit-vector method, 64 rows at a time.
fn common_len(a: &[&[u8]], b: &[&[u8]]) -> usize {
    let mut symbols = RapidHashMap::default();
    let [a, b] = [a, b].map(|tokens| {
        let numbers = tokens.iter().map(|&token| {
            let next = symbols.len();
            *symbols.entry(token).or_insert(next)
        });
        numbers.collect::<Vec<_>>()
    });
    let (mut rows_of, mut carries) = (vec![0_u64; symbols.len()], vec![false; b.len()]);
    let mut len = 0;
    for rows in a.chunks(64) {
        rows.iter().enumerate().for_each(|(row, &symbol)| rows_of[symbol] |= 1 << row);
        // A clear bit is a row at which the subsequence grows by one.
        let mut flat = u64::MAX;
        for (&symbol, carry) in b.iter().zip(&mut carries) {
            let sum;
            (sum, *carry) = flat.carrying_add(flat & rows_of[symbol], *carry);
            flat = sum | flat & !rows_of[symbol];
        }
        len += flat.count_zeros() as usize;
        rows.iter().for_each(|&symbol| rows_of[symbol] = 0);
    }
    len
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    fn by_table(a: &[u8], b: &[u8]) -> usize {
        let mut row: Vec<_> = (0..=b.len()).collect();
        for x in a {
            let above = row.clone();
            row[0] += 1;
            for (at, y) in b.iter().enumerate() {
                row[at + 1] = if x == y { above[at] } else { 1 + row[at].min(above[at + 1]) };
            }
        }
        row[b.len()]
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn equals_the_textbook_table(texts in ["[a-d]{0,200}", "[a-d]{0,200}"]) {
            let [a, b] = texts.each_ref().map(|text| text.as_bytes().chunks(1).collect::<Vec<_>>());
            let expected = by_table(texts[0].as_bytes(), texts[1].as_bytes());
            prop_assert_eq!(super::distance(&a, &b), Some(expected));
        }
    }
}
