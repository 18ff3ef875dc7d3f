//! The codebooks against the pseudo-code of TS 38.213, followed step by step.

use fastrand::Rng;
use goldcast::nr::harq::{CodebookType, Decoding, Origin, Pusch, Tdd, TddPattern, Ue, Uplink};
use goldcast::nr::{DciFormat, Numerology, Slot, Symbols};

use crate::random::{self, UPLINK, one_in, pick};

struct Dci {
    counter: usize,
    acks: [bool; 2],
}

/// Clause 9.1.3.1. Each monitoring occasion has its total DAI and its detected DCIs by cell.
fn type2(
    occasions: &[(Option<usize>, Vec<Dci>)],
    t_d: usize,
    two: bool,
    uplink: Option<usize>,
) -> Vec<bool> {
    let (mut j, mut v_temp, mut v_temp2, mut acked) = (0, 0, 0, Vec::new());
    for (total, dcis) in occasions {
        for dci in dcis {
            if dci.counter <= v_temp {
                j += 1;
            }
            v_temp = dci.counter;
            v_temp2 = total.unwrap_or(dci.counter);
            if two {
                let first = 2 * t_d * j + 2 * (dci.counter - 1);
                acked.extend((0..2).filter(|&block| dci.acks[block]).map(|block| first + block));
            } else if dci.acks[0] && dci.acks[1] {
                acked.push(t_d * j + dci.counter - 1);
            }
        }
    }
    v_temp2 = uplink.unwrap_or(v_temp2);
    v_temp += j % (4 / t_d) * (4 / t_d);
    if uplink.is_none() && t_d == 2 {
        v_temp2 = v_temp;
    }
    j = j * t_d / 4;
    if v_temp2 < v_temp {
        j += 1;
    }
    (0..(4 * j + v_temp2) * if two { 2 } else { 1 }).map(|i| acked.contains(&i)).collect()
}

#[test]
fn type2_follows_the_pseudo_code_for_any_dais() {
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let (t_d, bundling) = (pick(rng, &[2, 4, 4]), rng.bool());
        let mut config = random::plain();
        config.cells[0].unicast.two_codewords = true;
        config.cells[0].dai_bits_1_2 = 1;
        config.cells.resize(3, config.cells[0].clone());
        (config.bundling_pucch, config.bundling_pusch) = (bundling, bundling);
        let (mut ue, mut occasions) = (Ue::new(config).unwrap(), Vec::new());
        for k1 in (1..=8).rev() {
            let (value, mut total, mut dcis) = (rng.u8(1..=4), None, Vec::new());
            for cell in 0..3 {
                // The first DCI is always there: an uplink DAI of 4 means none otherwise.
                if (k1, cell) != (8, 0) && !one_in(rng, 3) {
                    continue;
                }
                let (counter, mut acks) = (rng.u8(1..=t_d), [rng.bool(), rng.bool()]);
                let mut reception = random::unicast(k1);
                reception.cell = cell;
                reception.counter_dai = Some(counter);
                reception.total_dai = (t_d == 4 && rng.bool()).then_some(value);
                reception.decoding = Decoding::blocks(acks[0], acks[1]);
                if t_d == 2 {
                    // DCI 1_2 has one block. The second counts as NACK, or in an AND as ACK.
                    (reception.format, acks[1]) = (DciFormat::F1_2, bundling);
                    reception.decoding = Decoding::block(acks[0]);
                }
                ue.receive(&reception).unwrap();
                total = total.or(reception.total_dai.map(usize::from));
                dcis.push(Dci { counter: counter.into(), acks });
            }
            occasions.push((total, dcis));
        }
        let mut pusch = [Pusch::new(Symbols::SLOT)];
        pusch[0].dai = rng.bool().then(|| rng.u8(1..=4));
        let mut uplink = Uplink::new(UPLINK);
        uplink.puschs = &pusch[..usize::from(pusch[0].dai.is_some())];
        let bits = ue.transmit(&uplink).unwrap().feedback()[0].bits().iter().map(|bit| bit.value);
        let expected = type2(&occasions, t_d.into(), !bundling, pusch[0].dai.map(usize::from));
        assert_eq!(bits.collect::<Vec<_>>(), expected, "seed {seed}");
    }
}

struct Type1 {
    timings: Vec<u8>,
    rows: Vec<Symbols>,
    mu_ul: i32,
    mu_dl: i32,
    /// At 15 kHz.
    tdd: TddPattern,
    repetitions: i64,
    several: bool,
}

impl Type1 {
    fn is_uplink(&self, slot: i64, symbol: u8) -> bool {
        let period = 14 * i64::from(self.tdd.slots);
        let reference = (14 * slot + i64::from(symbol)).div_euclid(1 << self.mu_dl);
        reference.rem_euclid(period) >= period - i64::from(self.tdd.uplink)
    }

    /// Clause 9.1.2.1: the slot and the rows of each occasion.
    fn occasions(&self, n_u: i64) -> Vec<(i64, Vec<Symbols>)> {
        let (mut occasions, ratio) = (Vec::new(), 2f64.powi(self.mu_dl - self.mu_ul));
        for k in self.timings.iter().rev().map(|&k| i64::from(k)) {
            if (n_u - k + 1).rem_euclid((1.0 / ratio).max(1.0) as i64) != 0 {
                continue;
            }
            for n_d in 0..ratio.max(1.0) as i64 {
                let slot = ((n_u - k) as f64 * ratio).floor() as i64 + n_d;
                let hit =
                    |row: &Symbols, slot| row.range().any(|symbol| self.is_uplink(slot, symbol));
                let mut rows = self.rows.clone();
                rows.retain(|row| !(slot - self.repetitions + 1..=slot).all(|slot| hit(row, slot)));
                while let Some(m) = rows.iter().map(|row| row.end() - 1).min() {
                    let taken;
                    (taken, rows) = rows.iter().partition(|row| !self.several || row.start <= m);
                    occasions.push((slot, taken));
                }
            }
        }
        occasions
    }
}

#[test]
fn type1_has_the_occasions_of_the_pseudo_code() {
    let mut placed = 0;
    for seed in 0..3000 {
        let rng = &mut Rng::with_seed(seed);
        let row = |rng: &mut Rng| {
            let start = rng.u8(..13);
            Symbols::new(start, rng.u8(2..=14 - start))
        };
        let slots = pick(rng, &[1, 2, 4, 5]);
        let model = Type1 {
            timings: random::timings(rng),
            rows: (0..rng.u8(1..6)).map(|_| row(rng)).collect(),
            mu_ul: rng.i32(0..3),
            mu_dl: rng.i32(0..3),
            tdd: TddPattern { slots, downlink: 0, uplink: rng.u16(..8 * slots) },
            repetitions: pick(rng, &[1, 1, 2, 4]),
            several: rng.bool(),
        };
        let mut config = random::plain();
        config.priorities[0].unicast = CodebookType::SemiStatic;
        config.priorities[0].pucch = random::pucch(0, &model.timings);
        config.numerology = Numerology::ALL[model.mu_ul as usize];
        let cell = &mut config.cells[0];
        cell.numerology = Numerology::ALL[model.mu_dl as usize];
        cell.tdd = Some(Tdd::new(Numerology::Khz15, &[model.tdd]).unwrap());
        (cell.unicast.rows, cell.repetitions) = (model.rows.clone(), model.repetitions as u8);
        cell.several_per_slot = model.several;

        // Early slots have occasions before slot 0.
        let (n_u, mut ue) = (rng.i64(0..30), Ue::new(config).unwrap());
        let mut expected = Vec::new();
        for (slot, rows) in model.occasions(n_u) {
            let sent = slot >= 0 && rng.bool();
            if sent {
                let last = (((slot + 1) << model.mu_ul) - 1) >> model.mu_dl;
                let mut reception = random::unicast((n_u - last) as u8);
                (reception.pdcch_slot, reception.slot) = (Slot(slot as u64), Slot(slot as u64));
                reception.symbols = pick(rng, &rows);
                ue.receive(&reception).unwrap();
                placed += 1;
            }
            expected.push((slot, sent));
        }
        let mut pusch = [Pusch::new(Symbols::SLOT)];
        pusch[0].dai = Some(1);
        let mut uplink = Uplink::new(Slot(n_u as u64));
        uplink.puschs = &pusch;
        let bits =
            ue.transmit(&uplink).unwrap().feedback()[0].bits().iter().map(|bit| match bit.origin {
                Origin::Unused { slot, .. } => (slot, bit.value),
                _ => (bit.source().unwrap().slot.0 as i64, bit.value),
            });
        assert_eq!(bits.collect::<Vec<_>>(), expected, "seed {seed}");
    }
    assert!(placed > 3000);
}
