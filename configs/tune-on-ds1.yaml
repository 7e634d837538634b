# Fair tuning: choose Chen's settings on one half of MIT-BIH (DS1), and score them on the other (DS2).
name: tune-on-ds1
notes:
  - >
    The row to cite is the one on DS2 that ends in [chosen]. Record 202 of DS2 is of the same patient as record 201 of DS1,
    so its setting is chosen without that patient.
datasets:
  - {name: mitdb, label: DS1, records: DS1, leads: [0]}
  - {name: mitdb, label: DS2, records: DS2, leads: [0]}
baseline: chen[preset=paper]
detectors:
  - chen[preset=paper]
  - name: chen[preset=paper]
    params: {high_pass_ms: [28, 50, 70], gamma: [0.1, 0.15, 0.2]}
    choose: {dataset: DS1}
