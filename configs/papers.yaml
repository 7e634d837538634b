# The five published algorithms on MIT-BIH, beside the figures that their papers print.
name: papers
description: Each published algorithm against its paper.
notes:
  - >
    Each paper has its own rules for scoring, and some use only part of the database. Here all are scored alike, so a
    gap of a tenth of a point means little. docs/reproducing.md gives the reason for each gap.
  - >
    Pan and Tompkins print 99.3 % correct, and Xue a detection rate of 99.5 %. We read both as 100 % minus the error
    rate, which counts false and missed beats. Xue's figure is for one very noisy record, which we take to be 105.
  - Chen and Chen print "over 99.5 %" of the beats found, on a part of the database.
  - We have no printed beat score for Laguna and Thakor, whose paper is about the QT interval.
datasets:
  - {name: mitdb, leads: [0]}
detectors:
  - pan-tompkins[preset=paper]
  - chen[preset=paper]
  - laguna-thakor[preset=paper]
  - laguna-thakor[preset=paper-search-back]
  - wavelet[preset=paper]
  - neural[preset=paper]
published: printed/papers.csv
