//! Samples, and the constellations of TS 38.211 clause 5.1.

/// I and Q, with 1.0 = 2^14.
pub type Sample = [i16; 2];

/// One sample for every `order` bits: 2 for QPSK, up to 10 for 1024QAM.
pub fn modulate(bits: &[bool], order: usize) -> Vec<Sample> {
    assert_eq!(bits.len() % order, 0, "the bits must fill their last symbol");
    bits.chunks(order).map(|symbol| [part(symbol, order), part(&symbol[1..], order)]).collect()
}

/// The real part of a symbol, or its imaginary part if `b` starts at its second bit.
fn part(b: &[bool], order: usize) -> i16 {
    let s = |i: usize| 1.0 - 2.0 * f64::from(u8::from(b[i]));
    let value = match order {
        2 => s(0) / 2f64.sqrt(),
        4 => s(0) * (2.0 - s(2)) / 10f64.sqrt(),
        6 => s(0) * (4.0 - s(2) * (2.0 - s(4))) / 42f64.sqrt(),
        8 => s(0) * (8.0 - s(2) * (4.0 - s(4) * (2.0 - s(6)))) / 170f64.sqrt(),
        10 => s(0) * (16.0 - s(2) * (8.0 - s(4) * (4.0 - s(6) * (2.0 - s(8))))) / 682f64.sqrt(),
        _ => panic!("no modulation has {order} bits"),
    };
    (value * 16384.0).round() as i16
}

/// Samples as they lie in memory.
pub fn bytes_of(samples: &[Sample]) -> Vec<u8> {
    samples.iter().flatten().flat_map(|part| part.to_le_bytes()).collect()
}

/// The samples that these bytes of memory hold.
pub fn samples_of(bytes: &[u8]) -> Vec<Sample> {
    let sample = |b: &[u8]| [i16::from_le_bytes([b[0], b[1]]), i16::from_le_bytes([b[2], b[3]])];
    bytes.chunks(4).map(sample).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::unpack;

    #[test]
    fn worked_points() {
        assert_eq!(modulate(&[false, true], 2), [[11585, -11585]]);
        assert_eq!(modulate(&[true, false, true, false], 4), [[-15543, 5181]]);
        assert_eq!(modulate(&[true; 10], 10), [[-19449, -19449]]);
    }

    #[test]
    fn every_constellation_has_distinct_points_and_unit_power() {
        for order in [2, 4, 6, 8, 10] {
            let bits = |n: u16| unpack(&(n << (16 - order)).to_be_bytes(), order);
            let mut points = modulate(&(0..1 << order).flat_map(bits).collect::<Vec<_>>(), order);
            let power = |&part: &i16| (f64::from(part) / 16384.0).powi(2);
            let mean = points.iter().flatten().map(power).sum::<f64>() / points.len() as f64;
            assert!((mean - 1.0).abs() < 1e-4, "order {order}: power {mean}");
            points.sort_unstable();
            points.dedup();
            assert_eq!(points.len(), 1 << order);
        }
    }
}
