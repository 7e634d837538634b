# Recorded baseline wander, electrode motion and muscle noise on ptbdb. Also needs nstdb.
name: ptbdb-real-noise
datasets:
  - {name: ptbdb, leads: [ii], reference: consensus}  # PTB has no beat marks, so the reference is automatic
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
noise:
  - {kind: bw, snr_db: [18, 12, 6, 0, -6, -12]}
  - {kind: em, snr_db: [24, 18, 12, 6, 0, -6]}
  - {kind: ma, snr_db: [24, 18, 12, 6, 0, -6]}
repeats: 3
seed: 1
