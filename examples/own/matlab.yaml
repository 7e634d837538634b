# Your detector beside two built-in ones, on clean and on noisy signals.
name: own-matlab

datasets:
  - synthetic                           # built in, so it needs no download
  # - mitdb                             # real recordings: add --fetch to the command
  # - {path: my-recordings}             # a folder of your own files

detectors:
  - pan-tompkins                        # `qrsbench list` shows the others
  - robust
  - name: mine
    matlab: detector.m                  # the function in the file beside this one, in MATLAB or else in Octave
    params: {threshold: [0.3, 0.5]}     # its third argument; each value gets a row in the results
    # args: [signal, fs, threshold]     # what it is called with
    # output: 1                         # which of its return values holds the beats

noise:
  - {kind: white, snr_db: [18, 6]}      # a lower signal-to-noise ratio means more noise
