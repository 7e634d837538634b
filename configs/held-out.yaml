# Every default detector on the patients that were set aside before training and tuning: a third of four databases.
#
# No score was used to choose them. Patients whose records had already been studied (cu02; 1033, 1195 and 1858) or who are
# also in qtdb (s20291, s20591) are for development. The others are taken in the order of their names. A patient is set aside
# if, without that patient, less than a third of the records so far would be set aside.
# In challenge-2014, records with the same ECG gain count as one patient, here and in every report.
# In ltstdb-50hz, the patient is the record's name without its last digit.
name: held-out
datasets:
  - name: svdb
    leads: [0]
    records: [801, 810, 826, 845, 854, 863, 872, 881, 890]
  - name: cudb
    leads: [0]
    records: [cu04, cu08, cu14, cu20, cu26, cu32]
  - name: challenge-2014
    leads: [0]
    records: [1003, 1016, 1020, 1023, 1073, 1077, 1456, 1503, 1522, 1565, 1954, 2283, 2552, 2732, 2800, 2879, 3188]
  - name: ltstdb-50hz
    leads: [0]
    records: [s20011, s20021, s20061, s20091, s20131, s20181, s20211, s20251, s20271, s20272, s20273, s20411, s20461,
              s20521, s20561, s20631]
detectors: [pan-tompkins, chen, laguna-thakor, wavelet, neural, robust]
