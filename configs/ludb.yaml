# Beats and waves on the Lobachevsky database: on lead ii, and on all twelve leads, each against its own marks.
name: ludb
datasets:
  - {name: ludb, leads: [ii]}
  - {name: ludb, label: ludb-12-leads, leads: [i, ii, iii, avr, avl, avf, v1, v2, v3, v4, v5, v6]}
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
