//! Which identity scrambles the PDSCH, its DM-RS and the PDCCH.

use goldcast::nr::DciFormat::*;
use goldcast::nr::RntiKind::*;
use goldcast::nr::pdsch::PdschConfig;
use goldcast::nr::{Cell, Dci, Rnti, SearchSpace};

use crate::{PCI, assert_broken, assert_refused, cell, common_1_0, dci, pdsch, vrbs};

/// n_ID of the data, and N_ID of the DM-RS.
fn identities(cell: &Cell, dci: Dci) -> (u16, u16) {
    let pdsch = pdsch(cell, dci, &vrbs(0, 4));
    (pdsch.n_id().value(), pdsch.dmrs_n_id(0).value())
}

#[test]
fn each_rnti_and_format_takes_its_own_configuration() {
    for kind in [C, McsC, Cs] {
        for format in [F1_0, F1_1, F1_2, F1_3] {
            assert_eq!(identities(&cell(), dci(format, kind)), (100, 101));
        }
        assert_eq!(identities(&cell(), common_1_0(kind)), (PCI, 101));
    }
    for kind in [Si, P, Ra, Tc] {
        assert_eq!(identities(&cell(), common_1_0(kind)), (PCI, PCI));
    }
    for (format, kind, base) in [
        (F4_1, Multicast, 200),
        (F4_2, Multicast, 200),
        (F4_1, GCs, 200),
        (F4_2, GCs, 200),
        (F4_0, Mcch, 300),
        (F4_0, Broadcast, 400),
        (F4_0, MulticastMcch, 500),
        (F4_1, InactiveMulticast, 600),
    ] {
        assert_eq!(identities(&cell(), dci(format, kind)), (base, base + 1), "{kind:?}");
    }
}

#[test]
fn mbs_falls_back_on_the_cell_and_never_on_unicast() {
    let mut cell = cell();
    cell.multicast.as_mut().unwrap().pdsch = PdschConfig::default();
    cell.broadcast.mtch = Some(PdschConfig::default());
    assert_eq!(identities(&cell, dci(F4_2, Multicast)), (PCI, PCI));
    assert_eq!(identities(&cell, dci(F4_0, Broadcast)), (PCI, PCI));
    cell.broadcast.mtch = None;
    assert_eq!(identities(&cell, dci(F4_0, Broadcast)), (300, 301));
}

#[test]
fn the_second_coreset_pool_has_the_second_identity() {
    let mut cell = cell();
    cell.coresets[1].second_pool = true;
    let in_coreset = |cell: &Cell, mut dci: Dci, id| {
        dci.coreset = Some(id);
        identities(cell, dci).0
    };
    assert_eq!(in_coreset(&cell, dci(F1_1, C), 2), 100);
    cell.pdsch.data_scrambling_id2 = Some(150);
    assert_eq!([1, 2].map(|id| in_coreset(&cell, dci(F1_1, C), id)), [100, 150]);
    assert_eq!(in_coreset(&cell, common_1_0(C), 2), PCI);
    cell.pdsch.data_scrambling_id = None;
    assert_eq!(in_coreset(&cell, dci(F1_1, C), 2), PCI);
}

#[test]
fn data_is_not_scrambled_with_the_dmrs_identity() {
    let mut cell = cell();
    let config = &mut cell.multicast.as_mut().unwrap().pdsch;
    (config.data_scrambling_id, config.dmrs.scrambling_ids[0]) = (Some(500), Some(7));
    assert_eq!(pdsch(&cell, dci(F4_2, Multicast), &vrbs(0, 1)).codewords()[0].c_init, 0x091A_01F4);
}

#[test]
fn the_pdcch_has_an_identity_for_each_kind_of_search_space() {
    let scrambling = |mut dci: Dci, coreset| {
        dci.coreset = coreset;
        let pdcch = cell().pdcch(&dci, Some(Rnti(0x8001))).unwrap();
        (pdcch.n_rnti, pdcch.n_id.value())
    };
    assert_eq!(scrambling(dci(F1_1, C), None), (0x1234, 1001));
    assert_eq!(scrambling(dci(F1_0, Cs), None), (0x8001, 1001));
    assert_eq!(scrambling(dci(F1_1, C), Some(2)), (0, PCI));
    assert_eq!(scrambling(common_1_0(C), Some(1)), (0, PCI));
    assert_eq!(scrambling(common_1_0(Si), None), (0, PCI));
    assert_eq!(scrambling(dci(F4_1, GCs), None), (0, 1003));
    assert_eq!(scrambling(dci(F4_0, Mcch), None), (0, 1004));
    assert_eq!(scrambling(dci(F4_0, Broadcast), Some(0)), (0, PCI));
    let mut in_type0 = dci(F4_0, Mcch);
    in_type0.search_space = SearchSpace::Type0;
    assert_eq!(scrambling(in_type0, None), (0, PCI));
    assert_eq!(scrambling(dci(F4_0, MulticastMcch), None), (0, 1005));
    // One CORESET of the CFR, shared by a group and the UE itself.
    assert_eq!(scrambling(dci(F4_2, Multicast), Some(3)), (0, 1003));
    assert_eq!(scrambling(common_1_0(C), Some(3)), (0, PCI));
    // An identity that the CFR did not configure is not the group's.
    assert_eq!(scrambling(dci(F4_2, Multicast), Some(1)), (0, PCI));

    assert_broken(cell().pdcch(&dci(F1_1, Cs), None).unwrap_err(), "rnti", "C-RNTI");
}

#[test]
fn a_dci_must_suit_its_rnti_and_its_search_space() {
    for (format, kind) in [(F4_1, C), (F1_1, Multicast), (F4_0, GCs), (F4_2, Broadcast), (F1_1, Si)]
    {
        assert_refused(&cell(), dci(format, kind), &vrbs(0, 1), "format", "cannot address");
    }
    for (mut dci, space) in
        [(dci(F4_2, Multicast), SearchSpace::Ue), (dci(F1_1, C), SearchSpace::Common)]
    {
        dci.search_space = space;
        assert_refused(&cell(), dci, &vrbs(0, 1), "search-space", "is not sent in");
    }
}
