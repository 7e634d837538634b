# The whole field: our detectors and every peer on eight databases. First: pip install -r configs/peers/requirements.txt
name: field
description: Our published and tuned detectors beside those of six Python packages.
notes:
  - >
    Every detector gets the same records and one lead. The records were chosen without looking at any score. mitdb and
    nstdb, the noise stress test, are whole. Of svdb, cudb, challenge-2014 and the derived ltstdb-50hz, we take the
    patients of configs/held-out.yaml, on which none of our detectors was trained or tuned. Of qtdb, we take the 28
    records that we have with beat marks and that are not excerpts of mitdb. To save time, qtdb is cut to its first 2
    minutes, and the derived ltstdb-50hz to its first 10.
  - mitdb-paced repeats the four paced records of mitdb, so those records count twice in a mean over the datasets.
  - >
    To save time, nine slow peers are not run on mitdb, nstdb, svdb and challenge-2014. Their ranks therefore say less.
    To run a peer on everything, delete its line with `skip` from the config.
  - >
    The column cudb-with-gaps is unfair to the peers. Five of its six records have invalid samples. Every detector gets
    these as NaN, as wfdb-python reads them, and most peers then fail or find no more beats. A low score there may only
    mean that you must fill the gaps first. The column also counts in the mean rank, the worst dataset and the worst record.
  - >
    The peers run with their own defaults, on the signal in millivolts. A peer's speed is measured in processor time, and
    ours in elapsed time. Other work may have slowed either. Most peers are written in Python, so their speed says
    little about the same algorithm in a compiled language.
datasets:
  - {name: mitdb, leads: [0]}
  - {name: nstdb, leads: [0]}
  - {name: mitdb, label: mitdb-paced, leads: [0], records: [paced]}
  - name: svdb
    leads: [0]
    records: [801, 810, 826, 845, 854, 863, 872, 881, 890]
  - name: cudb
    label: cudb-with-gaps
    leads: [0]
    records: [cu04, cu08, cu14, cu20, cu26, cu32]
  - name: challenge-2014
    optional: true
    leads: [0]
    records: [1003, 1016, 1020, 1023, 1073, 1077, 1456, 1503, 1522, 1565, 1954, 2283, 2552, 2732, 2800, 2879, 3188]
  - name: qtdb
    leads: [0]
    duration_s: 120
    records: [sel302, sel307, sel14046, sel14172, sel16265, sel16273, sel16483, sel16773, sel16795, sel17453, sele0104,
              sele0107, sele0111, sele0114, sele0121, sele0124, sele0129, sele0133, sele0166, sele0203, sele0211,
              sele0405, sele0409, sele0509, sele0603, sele0604, sele0607, sele0612]
  - {name: ludb, leads: [ii]}
  - name: ltstdb-50hz
    label: derived-ltstdb-50hz
    optional: true
    leads: [0]
    duration_s: 600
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
  # Every peer that has no line of its own below
  - peers
  # Slow peers, only on the shorter datasets
  - {name: neurokit2-zong2003, skip: [mitdb, nstdb, mitdb-paced, svdb, challenge-2014]}
  - {name: neurokit2-christov2004, skip: [mitdb, nstdb, mitdb-paced, svdb, challenge-2014]}
  - {name: neurokit2-engzeemod2012, skip: [mitdb, nstdb, mitdb-paced, svdb, challenge-2014]}
  - {name: neurokit2-promac, skip: [mitdb, nstdb, mitdb-paced, svdb, challenge-2014]}
  - {name: ecgdetectors-christov, skip: [mitdb, nstdb, mitdb-paced, svdb, challenge-2014]}
  - {name: ecgdetectors-engzee, skip: [mitdb, nstdb, mitdb-paced, svdb, challenge-2014]}
  - {name: ecgdetectors-wqrs, skip: [mitdb, nstdb, mitdb-paced, svdb, challenge-2014]}
  - {name: biosppy-christov, skip: [mitdb, nstdb, mitdb-paced, svdb, challenge-2014]}
  - {name: biosppy-engzee, skip: [mitdb, nstdb, mitdb-paced, svdb, challenge-2014]}
