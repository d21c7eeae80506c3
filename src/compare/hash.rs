//! The two ways in which digests are built. They are never stored, so they may change.

use twox_hash::XxHash3_128;

pub(super) fn of_text(text: &str) -> u64 {
    XxHash3_128::oneshot(text.as_bytes()) as u64
}

/// Hashes a pair. Another value for just one of the two always gives another result.
pub(super) fn mix(first: u64, second: u64) -> u64 {
    // This is the finaliser of SplitMix64, twice over.
    let scramble = |mut bits: u64| {
        bits = bits.wrapping_add(0x9E37_79B9_7F4A_7C15);
        bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        bits ^ (bits >> 31)
    };
    scramble(scramble(first) ^ second)
}
