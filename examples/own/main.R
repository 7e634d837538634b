# Reads a signal from a file, calls `detect`, and writes what it returns into a file.
source("detector.R")
arguments <- commandArgs(trailingOnly = TRUE)
signal <- scan(arguments[1], quiet = TRUE)
beats <- detect(signal, fs = as.numeric(arguments[3]), threshold = as.numeric(arguments[4]))
writeLines(sprintf("%.6f", beats), arguments[2])
