# The whole field, on patients that none of our detectors has seen. First: pip install -r configs/peers/requirements.txt
name: field
description: Our published and tuned detectors beside those of six Python packages.
notes:
  - >
    None of our detectors was trained or tuned on any of these patients. tele and challenge-2014-set-p are sealed: nothing
    of them has guided our detectors. The datasets called held-out are the patients of configs/held-out.yaml. We did tune
    on other patients of those four databases, so they still favour our detectors a little. Two of ours have the flag ‡ on
    svdb, because their wave marks were tuned on qtdb, which has an excerpt of record 872. We used a part of qtdb without it.
  - >
    Every detector gets the same records and one lead, with gaps filled. The records were chosen without looking at any
    score, and long ones are cut to save time. A peer is left out only where it does not support the sampling rate.
  - >
    The peers run with their own defaults, on the signal in millivolts. A peer's speed is measured in processor time, and
    ours in elapsed time. Other work may have slowed either. Most peers are written in Python, so their speed says
    little about the same algorithm in a compiled language.
datasets:
  - {name: tele, gaps: fill, optional: true}
  - {name: challenge-2014-set-p, leads: [0], gaps: fill, duration_s: 30, optional: true}
  - name: svdb
    label: held-out-svdb
    leads: [0]
    gaps: fill
    duration_s: 300
    records: [801, 810, 826, 845, 854, 863, 872, 881, 890]
  - name: cudb
    label: held-out-cudb
    leads: [0]
    gaps: fill
    records: [cu04, cu08, cu14, cu20, cu26, cu32]
  - name: challenge-2014
    label: held-out-challenge-2014
    optional: true
    leads: [0]
    gaps: fill
    duration_s: 120
    records: [1003, 1016, 1020, 1023, 1073, 1077, 1456, 1503, 1522, 1565, 1954, 2283, 2552, 2732, 2800, 2879, 3188]
  - name: ltstdb-50hz
    label: held-out-ltstdb-50hz
    optional: true
    leads: [0]
    gaps: fill
    duration_s: 300
    records: [s20011, s20021, s20061, s20091, s20131, s20181, s20211, s20251, s20271, s20272, s20273, s20411, s20461,
              s20521, s20561, s20631]
detectors:
  # As published
  - pan-tompkins[preset=paper]
  - chen[preset=paper]
  - laguna-thakor[preset=paper]
  - laguna-thakor[preset=paper-search-back]
  - wavelet[preset=paper]
  - neural[preset=paper]
  # Tuned
  - pan-tompkins
  - chen
  - laguna-thakor
  - wavelet
  - neural
  - robust
  - peers
