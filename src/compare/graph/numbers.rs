//! Finds an instance by its number.

use crate::family::compare::Node;

/// Up to this many numbers for each instance, a table takes no more room than a sorted list.
const MOST_SPREAD: u64 = 4;

/// Stands for the number of a statement that defines none.
pub(super) const NO_NUMBER: u64 = u64::MAX;

/// Where a number is defined twice, the first definition counts.
pub(super) enum Numbers {
    /// For each number, its node plus one, or zero.
    Dense(Vec<u32>),
    /// Sorted.
    Sparse(Vec<(u64, Node)>),
}

impl Numbers {
    /// `numbers` has the number of each node.
    pub fn new(numbers: &[u64]) -> Self {
        let defined = (numbers.iter().enumerate())
            .filter(|&(_, &number)| number != NO_NUMBER)
            .map(|(index, &number)| (number, Node(index as u32)));
        let highest = defined.clone().map(|(number, _)| number).max().unwrap_or(0);
        if highest > MOST_SPREAD * numbers.len() as u64 {
            let mut sorted = Vec::from_iter(defined);
            sorted.sort_unstable();
            sorted.dedup_by_key(|&mut (number, _)| number);
            return Self::Sparse(sorted);
        }
        let mut table = vec![0; highest as usize + 1];
        for (number, node) in defined.rev() {
            table[number as usize] = node.0 + 1;
        }
        Self::Dense(table)
    }

    pub fn get(&self, number: u64) -> Option<Node> {
        match self {
            Self::Dense(table) => table
                .get(usize::try_from(number).ok()?)?
                .checked_sub(1)
                .map(Node),
            Self::Sparse(sorted) => {
                let index = sorted.binary_search_by_key(&number, |&(number, _)| number);
                Some(sorted[index.ok()?].1)
            }
        }
    }
}
