# Antešić's two detectors on the derived ltstdb-50hz. antesic.yaml has the database itself, and the printed figures.
name: antesic-derived-50hz
notes:
  - >
    ltstdb-50hz is derived from the Long-Term ST Database: it holds excerpts of lead 0, as means of five samples. Its
    scores are not those of the database, and must not be compared with figures that were printed for it.
  - >
    There is only one lead here. So the basic detector runs on lead 0 and not on the second lead, and the improved one
    has no other lead to add. Scores are gross, from 300 s.
  - >
    Antešić gives the sizes in samples, and takes at most one beat from each block of 150. At 50 Hz such a block lasts 3 s,
    so most beats must be missed. In the rows with blocks of 30 samples, a block lasts as long as it does at the database's
    own 250 Hz. That change is ours, and we did not change the filters.
datasets:
  - {name: ltstdb-50hz, label: derived-ltstdb-50hz, leads: [0]}
detectors:
  - chen[preset=antesic-basic]
  - chen[preset=antesic-improved]
  - {name: "chen[preset=antesic-basic,block_samples=30]", label: "Antešić, basic, with blocks of 30 samples"}
  - {name: "chen[preset=antesic-improved,block_samples=30]", label: "Antešić, improved, with blocks of 30 samples"}
scoring: {start_s: 300}
