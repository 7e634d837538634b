# Beats and waves on the QT Database, with the second cardiologist and ecgpuwave for comparison.
name: qtdb
notes:
  - >
    The cardiologists placed one mark for both leads. The delineators here see lead 0 alone, and are scored on it.
    Papers that pick the nearer of two leads' marks for each point report smaller errors; configs/martinez.yaml does that.
  - The second cardiologist marked only a few records, so that row is based on different beats from the other rows.
datasets:
  - {name: qtdb, leads: [0]}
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
  # For comparison
  - {name: second-cardiologist, annotator: q2c, comparison: true}
  - {name: ecgpuwave, annotator: pu0, comparison: true}
