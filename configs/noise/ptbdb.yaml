# White noise and baseline drift on ptbdb, at six levels each.
name: ptbdb-noise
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
  - {kind: white, snr_db: [24, 18, 12, 6, 3, 0]}
  - {kind: drift, snr_db: [6, 0, -6, -12, -18, -24]}
repeats: 3
seed: 1
