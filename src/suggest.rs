//! Finds the name that a user probably meant.

/// The candidate nearest to `wanted` in any letter case, if one is near enough to be a slip.
///
/// Ties go to the first in alphabetical order, so the order of `candidates` does not matter.
pub(crate) fn closest<'a>(
    wanted: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    // Comparing takes quadratic time, and nobody types a name this long.
    const MAX_LENGTH: usize = 256;
    if wanted.len() > MAX_LENGTH {
        return None;
    }
    let wanted = wanted.to_lowercase();
    let tolerance = (wanted.len() / 3).min(4);
    candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(wanted.len()) <= tolerance)
        .map(|candidate| {
            (
                strsim::osa_distance(&wanted, &candidate.to_lowercase()),
                candidate,
            )
        })
        .filter(|&(distance, _)| distance <= tolerance)
        .min()
        .map(|(_, candidate)| candidate)
}

#[cfg(test)]
mod tests {
    use super::closest;

    #[test]
    fn finds_slips_in_any_case() {
        assert_eq!(closest("PRODCUT", ["project", "Product"]), Some("Product"));
    }

    #[test]
    fn offers_nothing_far_fetched() {
        assert_eq!(closest("wheel", ["product", "shell_x"]), None);
        assert_eq!(closest("a", ["b"]), None);
    }

    #[test]
    fn ties_ignore_the_order_of_candidates() {
        assert_eq!(closest("ap20", ["ap209", "ap203"]), Some("ap203"));
    }
}
