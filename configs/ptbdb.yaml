# The PTB database: QT against the Challenge 2006 reference, and beats against an automatic reference.
# The last row has one global QT over all leads. The others see lead II.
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
  - {name: "robust[preset=default]", label: robust with global marks, leads: all}
