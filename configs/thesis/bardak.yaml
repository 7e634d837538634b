# Tables 2 and 3 of Bardak's thesis: Pan-Tompkins on MIT-BIH with windows of 35 and 54 samples.
name: bardak
description: Bardak's tables 2 and 3.
notes:
  - >
    The column Total counts the annotations of each record, and not what was detected. That the totals agree shows only
    that the same marks were scored. Compare the columns FP and FN.
  - >
    The thesis counts every annotation as a beat to be found, rhythm changes and noise marks included. The protocol
    bardak does the same. The protocol beats-only scores the same detections by the same ranges against beats alone:
    the fall in FN between the two leaderboards is the number of printed misses that are not beats. All 439 of
    record 231 are such marks.
  - >
    Windows of 97 and 150 ms are 35 and 54 samples at 360 Hz. The detector is written from a description of the
    thesis's program, with one set of parameters for all records. The description leaves open how the RR means start and
    whether the halved threshold is halved again; of the readings tried, this is one that fits both tables.
  - >
    The large differences are runs of false beats. Once the threshold has sunk to the T waves it stays there, and whether
    it sinks can depend on one peak in the first seconds. In record 103 it sinks in table 3 and not in table 2, both in the
    thesis and here, and that one record is why the shorter window comes out better overall.
  - Table 3 prints records 202, 203, 205 and 207 under the number of the record before. They are corrected here.
datasets:
  - {name: mitdb, leads: [0], exclude: [201, 232], duration_s: 1800}
detectors:
  - {name: pan-tompkins, params: {preset: bardak, window_ms: 97}, label: "Bardak, 35 samples"}
  - {name: pan-tompkins, params: {preset: bardak, window_ms: 150}, label: "Bardak, 54 samples"}
scoring:
  # 222 and 250 ms are 80 and 90 samples.
  - {name: bardak, start_s: 2, count: all-marks, skip_flutter: false, found_ms: [0, 222], true_ms: [0, 250]}
  - {name: beats-only, start_s: 2, skip_flutter: false, found_ms: [0, 222], true_ms: [0, 250]}
published: printed/bardak.csv
