# Beats and waves on the Lobachevsky database: lead ii, and all twelve, each against its own marks.
name: ludb
datasets:
  - {name: ludb, leads: [ii]}
  - {name: ludb, label: ludb-12-leads, leads: [i, ii, iii, avr, avl, avf, v1, v2, v3, v4, v5, v6]}
detectors:
  - wavelet
  - wavelet[preset=paper]
  - laguna-thakor
  - laguna-thakor[preset=paper]
  - pan-tompkins
  - chen
  - neural
  - robust
