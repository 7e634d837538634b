# White noise and baseline drift on the derived ltstdb-50hz, at the levels of noise/ltstdb.yaml.
name: derived-ltstdb-50hz-noise
notes:
  - >
    ltstdb-50hz is derived from the Long-Term ST Database: it holds excerpts of lead 0, as means of five samples. Its
    scores are not those of the database, and must not be compared with figures that were printed for it.
  - >
    The first 10 minutes of each excerpt are used. At 50 Hz all added noise lies below 25 Hz, so a level can be harsher
    than the same level at the database's own rate of 250 Hz.
datasets:
  - {name: ltstdb-50hz, label: derived-ltstdb-50hz, leads: [0], duration_s: 600}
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
seed: 1
