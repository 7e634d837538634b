function qrsbench_serve(exchange, folders, name)
% Serves the function NAME to qrsbench, in MATLAB or in Octave, through files in the folder EXCHANGE.
%
% request-N.txt holds which return value is wanted, whether stages are, and the arguments as a cell array. signal.bin
% holds the samples.
% reply.txt gets the program's version, its own folder, its search path, and then the answer as JSON or the
% word "error" with a message. done-N says that the reply is whole. Reply 0 says that the function can be called.

% If qrsbench was killed, no request will come.
MAX_IDLE_S = 120;
work = pwd;
if is_octave()
    warning('off', 'Octave:shadowed-function');
    warning('off', 'Octave:data-file-in-path');
    addpath(fullfile(exchange, 'no_plots'));
    if ~isempty(pkg('list', 'signal'))
        pkg('load', 'signal');
    end
else
    set(0, 'DefaultFigureVisible', 'off');
end
addpath(folders{:});

number = 0;
while true
    try
        if number == 0
            nargin(name);
            answer = '{"beats": []}';
        else
            answer = run_job(exchange, name, request);
        end
    catch problem
        answer = sprintf('error\n%s', describe(problem));
    end
    cd(work);
    if ~is_octave()
        close('all', 'force');
    end
    write_reply(exchange, number, answer);

    number = number + 1;
    request = fullfile(exchange, sprintf('request-%d.txt', number));
    if ~wait_for(request, MAX_IDLE_S)
        return
    end
end
end

function yes = is_octave()
yes = exist('OCTAVE_VERSION', 'builtin') > 0;
end

function is_there = wait_for(file, seconds)
started = tic;
handle = fopen(file, 'r');
while handle < 0 && toc(started) < seconds
    % A detector may have turned pauses off.
    pause('on');
    pause(0.005);
    handle = fopen(file, 'r');
end
is_there = handle >= 0;
if is_there
    fclose(handle);
end
end

function answer = run_job(exchange, name, request)
handle = fopen(request, 'r');
wanted = str2double(fgetl(handle));
with_stages = strcmp(fgetl(handle), 'true');
expression = fgetl(handle);
fclose(handle);
handle = fopen(fullfile(exchange, 'signal.bin'), 'r', 'ieee-le');
signal = fread(handle, Inf, 'float32'); %#ok<NASGU> The expression names it.
fclose(handle);

inputs = eval(expression);
outputs = cell(1, wanted);
started = tic;
[outputs{:}] = feval(name, inputs{:});
seconds = toc(started);

found = outputs{wanted};
stages = '';
if isstruct(found)
    if with_stages && isfield(found, 'stages')
        stages = stages_as_json(found);
    end
    found = rmfield(found, intersect(fieldnames(found), {'stages', 'thresholds'}));
    if isequal(fieldnames(found), {'beats'})
        found = found.beats;
    end
end
if isstruct(found)
    as_entry = @(field) sprintf('"%s": %s', field, as_json(found.(field), '%.17g,'));
    marks = sprintf('"waves": {%s}', strjoin(cellfun(as_entry, fieldnames(found)', 'UniformOutput', false), ', '));
else
    marks = ['"beats": ' as_json(found, '%.17g,')];
end
answer = sprintf('{"seconds": %g, %s, "stages": [%s]}', seconds, marks, stages);
end

function text = stages_as_json(found)
entries = fieldnames(found.stages)';
for index = 1:numel(entries)
    name = entries{index};
    threshold = [];
    if isfield(found, 'thresholds') && isfield(found.thresholds, name)
        threshold = found.thresholds.(name);
    end
    entries{index} = sprintf('{"name": "%s", "values": %s, "threshold": %s}', ...
        name, as_json(found.stages.(name), '%.5g,'), as_json(threshold, '%.5g,'));
end
text = strjoin(entries, ', ');
end

function text = as_json(values, pattern)
if ~(isnumeric(values) || islogical(values)) || ~(isvector(values) || isempty(values))
    error('it returned a %s of size %s, and not a list of beats; `output:` picks another return value', ...
        class(values), mat2str(size(values)));
end
text = '[]';
if ~isempty(values)
    text = sprintf(pattern, full(real(double(values))));
    text = ['[' regexprep(text(1:end - 1), 'NaN|NA|-?Inf', 'null') ']'];
end
end

function text = describe(problem)
text = problem.message;
for index = 1:numel(problem.stack)
    place = problem.stack(index);
    [~, file] = fileparts(place.file);
    if place.line > 0 && ~strcmp(file, mfilename())
        text = sprintf('%s (%s.m line %d)', text, file, place.line);
        break
    end
end
if any(strcmp(problem.identifier, {'Octave:invalid-fun-call', 'MATLAB:TooManyInputs', 'MATLAB:minrhs'}))
    text = [text '; `args:` says what the function is called with'];
end
end

function write_reply(exchange, number, answer)
programs = {'matlab', 'octave'};
handle = fopen(fullfile(exchange, 'reply.txt'), 'w', 'native', 'UTF-8');
fprintf(handle, '%s %s\n%s\n%s\n%s', programs{1 + is_octave()}, version(), matlabroot(), path(), answer);
fclose(handle);
fclose(fopen(fullfile(exchange, sprintf('done-%d', number)), 'w'));
end
