# The wave marks of Martínez et al. 2004 on the QT Database, scored as that paper is said to score them.
name: martinez
description: The wavelet delineator on qtdb, with the nearer of the two leads' marks for each point.
notes:
  - >
    The printed figures are second-hand: we have them from other papers, and not from the paper itself. So is the rule,
    which takes the nearer of the two leads' marks for each point, and averages the records' own biases and SDs. It uses
    the reference to pick the lead, so no real program can reach these figures. The paper used all 105 records.
datasets:
  - {name: qtdb, leads: all}
detectors:
  - wavelet[preset=paper]
  - wavelet
scoring: {name: nearest-lead, wave_lead: nearest}
published: printed/martinez.csv
