//! Mapping from virtual to physical resource blocks (TS 38.211 clause 7.3.1.6).

/// For each VRB of a region, its block in that region. A `bundle` size of 0 is no interleaving.
pub fn prb_of_vrb(start: usize, size: usize, bundle: usize) -> Vec<usize> {
    let blocks: Vec<usize> = (0..size).collect();
    if bundle == 0 {
        return blocks;
    }
    let bundles: Vec<_> =
        blocks.chunk_by(|a, b| (start + a) / bundle == (start + b) / bundle).collect();
    let (rows, last) = (2, bundles.len() - 1);
    let columns = bundles.len() / rows;
    let f = |j: usize| if j == last { j } else { (j % rows) * columns + j / rows };
    (0..=last).flat_map(|j| bundles[f(j)]).copied().collect()
}

/// Rows of `size` blocks of 12 elements, moved from VRB to PRB order.
pub fn interleave<T: Copy>(start: usize, size: usize, bundle: usize, rows: &[T]) -> Vec<T> {
    let mut moved = rows.to_vec();
    for (from, to) in physical_indices(start, size, bundle, rows.len()).enumerate() {
        moved[to] = rows[from];
    }
    moved
}

/// Rows of `size` blocks of 12 elements, moved from PRB to VRB order.
pub fn deinterleave<T: Copy>(start: usize, size: usize, bundle: usize, rows: &[T]) -> Vec<T> {
    physical_indices(start, size, bundle, rows.len()).map(|from| rows[from]).collect()
}

/// Where each element of rows in VRB order lies in PRB order.
fn physical_indices(
    start: usize,
    size: usize,
    bundle: usize,
    elements: usize,
) -> impl Iterator<Item = usize> {
    let prbs = prb_of_vrb(start, size, bundle);
    (0..elements).map(move |i| {
        let (row, vrb, subcarrier) = (i / 12 / size, i / 12 % size, i % 12);
        12 * (row * size + prbs[vrb]) + subcarrier
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn worked_permutations() {
        assert_eq!(prb_of_vrb(0, 10, 2), [0, 1, 4, 5, 2, 3, 6, 7, 8, 9]);
        assert_eq!(prb_of_vrb(1, 10, 2), [0, 5, 6, 1, 2, 7, 8, 3, 4, 9]);
        assert_eq!(prb_of_vrb(6, 13, 4), [0, 1, 6, 7, 8, 9, 2, 3, 4, 5, 10, 11, 12]);
        assert_eq!(prb_of_vrb(3, 14, 4), [0, 5, 6, 7, 8, 1, 2, 3, 4, 9, 10, 11, 12, 13]);
        assert_eq!(prb_of_vrb(1, 2, 4), [0, 1]);
        assert_eq!(prb_of_vrb(1, 4, 0), [0, 1, 2, 3]);
    }

    #[test]
    fn blocks_move_within_their_row_and_back() {
        let rows: Vec<usize> = (0..2 * 10 * 12).collect();
        let moved = interleave(1, 10, 2, &rows);
        assert_eq!(moved[12 * 15..12 * 16], rows[12 * 11..12 * 12]);
        assert_eq!(deinterleave(1, 10, 2, &moved), rows);
    }
}
