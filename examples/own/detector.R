# A minimal detector: the steepest point of each steep stretch.
#
# `signal` is one lead, in which NaN marks a gap, and `fs` is its sampling rate in Hz.
# It returns the time of each beat in seconds.
detect <- function(signal, fs, threshold = 0.4) {
  step <- max(1, round(0.02 * fs))
  refractory <- round(0.25 * fs)
  slopes <- abs(diff(signal, lag = 2 * step))
  limit <- threshold * quantile(slopes, 0.995, na.rm = TRUE)
  beats <- integer(0)
  for (i in which(slopes > limit)) {
    last <- length(beats)
    if (last == 0 || i - beats[last] > refractory) {
      beats <- c(beats, i)
    } else if (slopes[i] > slopes[beats[last]]) {
      beats[last] <- i
    }
  }
  (beats + step - 1) / fs
}
