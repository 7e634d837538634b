# The five tasks of the lab sheet: Pan-Tompkins with windowed-sinc filters.
name: lab
description: The lab sheet's Pan-Tompkins.
notes:
  - >
    Task 1, both filters' magnitude and phase, is under Filters. The sheet divides each cutoff by half the rate and also
    multiplies by 2π, which doubles it; these filters have the true cutoffs of 15 and 5 Hz.
  - >
    Tasks 2 and 3, finding R and the QRS's onset and end as the minima either side of it, and task 5, the marks on the
    signal, are under Records drawn in a run's own report. qrsbench delineate prints the same marks as CSV.
  - Task 4, the count against MIT-BIH's, is under By record.
datasets:
  - {name: mitdb, leads: [0]}
detectors:
  - pan-tompkins[preset=lab]
draw:
  - {records: [100], duration_s: 5, stages: true}
