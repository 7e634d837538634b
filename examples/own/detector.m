function beats = detector(signal, fs, threshold)
% A minimal detector: the steepest point of each steep stretch.
%
% SIGNAL is one lead as a column, in which NaN marks a gap. FS is its sampling rate in Hz. Any further argument comes
% from `params` in the config. BEATS holds the sample of each beat, counted from 1.
if nargin < 3
    threshold = 0.4;
end
step = max(1, round(0.02 * fs));
refractory = round(0.25 * fs);
slopes = abs(signal(1 + 2 * step:end) - signal(1:end - 2 * step));
known = sort(slopes(~isnan(slopes)));
beats = [];
if isempty(known)
    return
end
limit = threshold * known(ceil(0.995 * numel(known)));
for i = find(slopes > limit)'
    if isempty(beats) || i - beats(end) > refractory
        beats(end + 1) = i; %#ok<AGROW>
    elseif slopes(i) > slopes(beats(end))
        beats(end) = i;
    end
end
beats = beats + step;
end
