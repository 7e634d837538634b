# The whole field. `detectors: [mine, field]` has its counts for these datasets, so you need not run it.
# To run it all the same, which takes hours: pip install -r configs/peers/requirements.txt
name: field
description: Our published and tuned detectors beside those of eight Python packages.
notes:
  - >
    The rank counts only patients on which none of our detectors was trained or tuned. tele and challenge-2014-set-p are
    sealed: nothing of them has guided our detectors. The datasets called held-out are the patients of configs/held-out.yaml.
    We did tune on other patients of those four databases, so they still favour our detectors a little. mitdb and nstdb
    guided our detectors, so they are not ranked.
  - >
    Every detector gets the same records and one lead, with gaps filled. The records were chosen without looking at any
    score, and only those of ltstdb-50hz are cut. A peer is left out only where it does not support the sampling rate. The dataset cudb-with-nan is held-out-cudb
    again, with its gaps left as NaN. It shows which detectors cope with missing samples, and is not ranked.
  - >
    The peers run with their own defaults, on the signal in millivolts. A peer's speed is measured in processor time, and
    ours in elapsed time. Other work may have slowed either. Most peers are written in Python, so their speed says
    little about the same algorithm in a compiled language.
datasets:
  - {name: tele, gaps: fill, optional: true}
  - {name: challenge-2014-set-p, leads: [0], gaps: fill, optional: true}
  - name: svdb
    label: held-out-svdb
    leads: [0]
    gaps: fill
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
    records: [1003, 1016, 1020, 1023, 1073, 1077, 1456, 1503, 1522, 1565, 1954, 2283, 2552, 2732, 2800, 2879, 3188]
  - name: ltstdb-50hz
    label: held-out-ltstdb-50hz
    optional: true
    leads: [0]
    gaps: fill
    duration_s: 300
    records: [s20011, s20021, s20061, s20091, s20131, s20181, s20211, s20251, s20271, s20272, s20273, s20411, s20461,
              s20521, s20561, s20631]
  - {name: mitdb, leads: [0], ranked: false}
  - {name: nstdb, leads: [0], ranked: false}
  - {name: cudb, label: cudb-with-nan, leads: [0], records: [cu04, cu08, cu14, cu20, cu26, cu32], ranked: false}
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
