# QT in lead II of the PTB database against the Challenge 2006 reference, and beats against an automatic one.
name: ptbdb
datasets:
  - {name: ptbdb, leads: [ii], reference: consensus}
detectors:
  - wavelet
  - wavelet[preset=paper]
  - laguna-thakor
  - laguna-thakor[preset=paper]
  - pan-tompkins
  - chen
  - neural
  - robust
