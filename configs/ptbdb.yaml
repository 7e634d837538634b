# The PTB database, lead II: QT against the Challenge 2006 reference, and beats against an automatic reference.
name: ptbdb
datasets:
  - {name: ptbdb, leads: [ii], reference: consensus}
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
