//! Orders the offers of one trajectory by counting, in time linear in them and its columns.

use crate::cluster::refine::offers::Offer;
use std::ops::Range;

/// Reusable space.
#[derive(Default)]
pub struct Sorter {
    by_first: Vec<Offer>,
    /// For each column, where the next offer goes that has it as its first, and as its last.
    places: Vec<[u32; 2]>,
}

impl Sorter {
    /// By last column and then by first, which must all lie in `columns`. Equals keep their order.
    pub fn sort(&mut self, offers: &mut [Offer], columns: Range<u32>) {
        let Self { by_first, places } = self;
        let position = |column: u32| (column - columns.start) as usize;
        places.clear();
        places.resize(columns.len(), [0; 2]);
        for offer in &*offers {
            places[position(offer.columns.first)][0] += 1;
            places[position(offer.columns.last)][1] += 1;
        }
        let mut earlier = [0; 2];
        for place in places.iter_mut() {
            let counts = std::mem::replace(place, earlier);
            earlier = [earlier[0] + counts[0], earlier[1] + counts[1]];
        }
        by_first.extend(offers.get(by_first.len()..).unwrap_or_default());
        for offer in &*offers {
            let place = &mut places[position(offer.columns.first)][0];
            by_first[*place as usize] = *offer;
            *place += 1;
        }
        for offer in &by_first[..offers.len()] {
            let place = &mut places[position(offer.columns.last)][1];
            offers[*place as usize] = *offer;
            *place += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Interval;
    use rand::RngExt;

    #[test]
    fn the_order_is_that_of_a_stable_sort() {
        let mut sorter = Sorter::default();
        for mut random in crate::testing::seeds(100) {
            let columns = 40..random.random_range(41..50);
            let mut offers = Vec::new();
            for cluster in 0..random.random_range(0..60) {
                let first = random.random_range(columns.clone());
                let columns = Interval::new(first, random.random_range(first..columns.end));
                offers.push(Offer { columns, cluster, saving: 0.0, distance: 0.0 });
            }
            let mut expected = offers.clone();
            expected.sort_by_key(|offer| (offer.columns.last, offer.columns.first));
            sorter.sort(&mut offers, columns);
            assert!(offers.iter().map(|o| o.cluster).eq(expected.iter().map(|o| o.cluster)));
        }
    }
}
