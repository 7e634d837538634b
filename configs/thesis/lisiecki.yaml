# Tables 6.5 and 6.6 and the drift test of Lisiecki's thesis: Laguna-Thakor's five peaks on PTB.
name: lisiecki
description: Lisiecki's tables 6.5 and 6.6, and the drift test.
notes:
  - >
    The cells cannot match exactly. The thesis judged ten beats by eye, from a random start that it does not give,
    with no stated tolerance and one draw of noise. Here a peak is right within 40 ms, the start is seeded, and the
    noise rows are means over 50 seeds.
  - >
    PTB has no wave marks, so table 6.5 is scored against an automatic reference: the median of the delineators' marks
    over all leads. An empty cell is a peak that this reference does not have. The ludb row repeats the procedure on
    lead i against its cardiologists' marks, which have no Q or S.
  - >
    The thesis does not name the record of table 6.6. Patient 260 stands in for it, scored against the detector's own
    marks on the clean signal. The noise is scaled to the record's peak and added before the filters.
datasets:
  - name: ptbdb
    records: [patient196, patient147, patient030, patient293, patient133, patient119, patient159, patient260,
              patient087, patient064]
    leads: [i]
    reference: consensus
    optional: true
    fetch: true
    noise: false
  - {name: ludb, leads: [i], optional: true, fetch: true, noise: false}
  - {name: ptbdb, label: ptbdb-260, records: [patient260], leads: [i], reference: clean}
detectors:
  - laguna-thakor[preset=lisiecki]
noise:
  - {kind: white, relative: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]}
  - {kind: drift, frequency_hz: 0.159155, relative: [1]}  # one radian per second
repeats: 50
scoring: {name: ten-beats, window_ms: 40, sample_beats: 10}
published: printed/lisiecki.csv
