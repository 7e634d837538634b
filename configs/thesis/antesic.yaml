# Table 1 of Antešić's report: Chen's detector, basic and improved, on MIT-BIH and Long-Term ST.
name: antesic
description: Antešić's table 1.
notes:
  - >
    The basic detector runs on the second lead. The report does not say so, but its author's program does, and it is
    why that row is so far below the improved one, which adds all leads. Scores are gross, from 300 s.
  - The printed seconds per record were measured with another program on another computer, so they cannot be compared with ours.
datasets:
  - name: mitdb
  - {name: ltstdb, optional: true}
detectors:
  - {name: chen, params: {preset: antesic-basic}, leads: [1]}
  - {name: chen, params: {preset: antesic-improved}, leads: all}
scoring: {start_s: 300}
published: printed/antesic.csv
