function [u, p, steps, s] = ideal(folder, tol)
% IDEAL  Loads an export of stokesbench and repeats its solver "ideal".
%   [u, p, steps, s] = ideal(folder, tol) runs MINRES with diag(A, Qnu) to a true relative residual
%   of tol (1e-12). s has a field for each .mtx file. Without an outflow p is known up to a constant.
  if nargin < 1, folder = fileparts(mfilename('fullpath')); end
  if nargin < 2, tol = 1e-12; end
  for file = dir(fullfile(folder, '*.mtx'))'
    s.(file.name(1:end - 4)) = read_market(fullfile(folder, file.name));
  end
  n = numel(s.f);
  K = [s.A, s.B'; s.B, sparse(numel(s.g), numel(s.g))];
  b = [s.f; s.g];
  [R, failed, S] = chol(blkdiag(s.A, s.Qnu));
  if failed, error('ideal:notCoercive', 'A is not positive definite: export with a larger --cpen'); end
  precondition = @(r) S * (R \ (R' \ (S' * r)));  % put your own here

  % Lanczos vectors v and z = M \ v, Givens rotations (c, sn) and directions w; column 2 is the newer.
  x = zeros(size(b)); v = [x, b]; w = [x, x]; c = [1, 1]; sn = [0, 0];
  z = precondition(b); beta = sqrt(z' * b); eta = beta; steps = 0;
  while norm(b - K * x) > tol * norm(b) && steps < 5000
    z = z / beta; v(:, 2) = v(:, 2) / beta;
    next = K * z; alpha = next' * z;
    v = [v(:, 2), next - alpha * v(:, 2) - beta * v(:, 1)];
    above = [sn(1) * beta, sn(2) * alpha + c(1) * c(2) * beta];
    pivot = c(2) * alpha - c(1) * sn(2) * beta;
    direction = z - w * above';
    z = precondition(v(:, 2)); beta = sqrt(z' * v(:, 2));
    radius = hypot(pivot, beta);
    c = [c(2), pivot / radius]; sn = [sn(2), beta / radius];
    w = [w(:, 2), direction / radius];
    x = x + c(2) * eta * w(:, 2); eta = -sn(2) * eta; steps = steps + 1;
  end
  u = x(1:n); p = x(n + 1:end);
  fprintf('%d steps, residual %.1e\n', steps, norm(b - K * x) / norm(b));
  if isfield(s, 'u'), fprintf('%.1e from the exported velocity\n', norm(u - s.u) / norm(s.u)); end
end

function m = read_market(name)
  file = fopen(name);
  line = fgetl(file);
  while line(1) == '%', line = fgetl(file); end
  sizes = sscanf(line, '%d');
  m = fscanf(file, '%f');
  fclose(file);
  if numel(sizes) == 3, m = sparse(m(1:3:end), m(2:3:end), m(3:3:end), sizes(1), sizes(2)); end
end
