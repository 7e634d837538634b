# ltstdb.yaml on the derived ltstdb-50hz: 78 hours of excerpts of one lead at 50 Hz.
name: derived-ltstdb-50hz
notes:
  - >
    ltstdb-50hz is derived from the Long-Term ST Database: it holds excerpts of lead 0, as means of five samples. Its
    scores are not those of the database, and must not be compared with figures that were printed for it.
datasets:
  - {name: ltstdb-50hz, label: derived-ltstdb-50hz, leads: [0]}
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
