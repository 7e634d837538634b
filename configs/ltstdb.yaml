# Every detector on the Long-Term ST Database: 86 records that each last about a day.
name: ltstdb
datasets:
  - {name: ltstdb, leads: [0]}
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
