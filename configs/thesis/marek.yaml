# Marek's simplified Pan-Tompkins: the four records that the thesis shows, and a score on all of MIT-BIH.
name: marek
description: Marek's detector.
notes:
  - >
    The thesis prints no table: it shows records 100, 104, 119 and 207, which a run draws under Records drawn. Its one
    threshold is half the mean of the whole record, and it takes the signal's maximum as R, so it makes errors where the
    amplitude changes or the QRS points down. The band-pass is 0.5 to 40 Hz as in its program; its text says 5 Hz.
datasets:
  - {name: mitdb, leads: [0]}
detectors:
  - pan-tompkins[preset=marek]
draw:
  - {records: [100, 104, 119, 207], duration_s: 10, stages: true}
