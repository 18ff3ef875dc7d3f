//! From a state of the Gold sequence to a word of it.

use super::lfsr::{self, DEGREE, STATE_BITS};
use crate::parts::prelude::*;

/// The bits that come straight from the state. Two extensions make 512 of them.
const DIRECT: usize = 176;

/// The `K` bits of c that begin at a state.
///
/// The rows of a matrix grow dense with their distance from the state. But the recurrences also
/// hold with every distance doubled, again and again, so later bits cost one LUT each.
#[derive(LogicBlock)]
pub(super) struct Key<const K: usize> {
    pub state: Signal<In, Bits<STATE_BITS>>,
    pub key: Signal<Out, Bits<K>>,
    x1: XorMatrix<STATE_BITS, K>,
    x2: XorMatrix<STATE_BITS, K>,
    /// What each extension is given, and what the last one gives.
    known: Vec<Signal<Local, Terms<K>>>,
    first: Signal<Local, Terms<K>>,
    all: Signal<Local, Terms<K>>,
    extensions: Vec<Extension<K>>,
}

record! {
    /// The first terms of c and of x2, with zeros above them.
    struct Terms[const K: usize][K] { c: Bits<K>, x2: Bits<K> }
}

impl<const K: usize> Default for Key<K> {
    fn default() -> Self {
        let direct = |register| XorMatrix::new(lfsr::terms(register).take(DIRECT));
        let (mut extensions, mut length) = (Vec::new(), DIRECT);
        while length < K {
            let stride = 1 << (length / DEGREE).ilog2();
            extensions.push(Extension::new(length, stride));
            length += (DEGREE - 3) * stride;
        }
        let known = vec![Signal::default(); extensions.len() + 1];
        let (state, key, first, all) = Default::default();
        Self { state, key, x1: direct(0), x2: direct(1), known, first, all, extensions }
    }
}

impl<const K: usize> Logic for Key<K> {
    #[hdl_gen]
    fn update(&mut self) {
        self.x1.x.next = self.state.val();
        self.x2.x.next = self.state.val();
        self.first.next.c = self.x1.y.val() ^ self.x2.y.val();
        self.first.next.x2 = self.x2.y.val();
        self.known[0].next = self.first.val();
        self.all.next = self.first.val();
        for i in 0..self.extensions.len() {
            self.extensions[i].known.next = self.known[i].val();
            self.known[i + 1].next = self.extensions[i].longer.val();
            self.all.next = self.extensions[i].longer.val();
        }
        self.key.next = self.all.val().c;
    }
}

/// Appends 28 s terms, where s is the stride.
///
/// Both c and x2 obey x(n + 31 s) = x(n) + x(n + 3 s) + x2(n + s) + x2(n + 2 s), since x1 has the
/// first two taps and x2 has all four.
#[derive(LogicBlock)]
struct Extension<const K: usize> {
    known: Signal<In, Terms<K>>,
    longer: Signal<Out, Terms<K>>,
    middle: Signal<Local, Bits<K>>,
    added: Signal<Local, Bits<K>>,
    /// How far each tap lies behind the term that it makes.
    behind: [Constant<Bits<16>>; 4],
    length: Constant<Bits<16>>,
}

impl<const K: usize> Extension<K> {
    fn new(length: usize, stride: usize) -> Self {
        let number = |value: usize| Constant::new(value.to_bits());
        let behind = std::array::from_fn(|tap| number((DEGREE - tap) * stride));
        let (known, longer, middle, added) = Default::default();
        Self { known, longer, middle, added, behind, length: number(length) }
    }
}

impl<const K: usize> Logic for Extension<K> {
    #[hdl_gen]
    fn update(&mut self) {
        self.added.next = !(!bits::<K>(0) << self.behind[3].val()) << self.length.val();
        self.middle.next = (self.known.val().x2 << self.behind[1].val())
            ^ (self.known.val().x2 << self.behind[2].val());
        self.longer.next.c = self.known.val().c
            | (self.added.val()
                & ((self.known.val().c << self.behind[0].val())
                    ^ (self.known.val().c << self.behind[3].val())
                    ^ self.middle.val()));
        self.longer.next.x2 = self.known.val().x2
            | (self.added.val()
                & ((self.known.val().x2 << self.behind[0].val())
                    ^ (self.known.val().x2 << self.behind[3].val())
                    ^ self.middle.val()));
    }
}
