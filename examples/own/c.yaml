# Your detector beside two built-in ones, on clean and on noisy signals.
name: own-c

datasets:
  - synthetic                           # built in, so it needs no download
  # - mitdb                             # real recordings: add --fetch to the command
  # - {path: my-recordings}             # a folder of your own files

detectors:
  - pan-tompkins                        # `qrsbench list` shows the others
  - robust
  - name: mine
    # Compile it after each change: cc -O2 -o detect main.c detector.c -lm
    command: [./detect, "{input}", "{output}"]
    input: text                         # one sample on each line
    expects: {fs: 200, gain: 200, integers: true}   # 200 Hz, and whole numbers with 200 for each mV
    # returns: {delay_ms: 0}            # for a function whose marks are always late

noise:
  - {kind: white, snr_db: [18, 6]}      # a lower signal-to-noise ratio means more noise
