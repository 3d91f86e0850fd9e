"""Twins of the checks of a solution: of cone programs, quadratic programs and contact problems.

The names are those of conesolve.core.units and of each family's check, which explain the formulas.
"""

cimport cython
cimport numpy as cnp
from libc.float cimport DBL_EPSILON as EPS
from libc.math cimport INFINITY, fabs, hypot, isfinite, isnan, sqrt

from conesolve.compiled.arrays cimport (
    data, dot, doubles, empty, indices, larger, largest, length, places, positive, smaller, zeros
)
from conesolve.compiled.matrices cimport Row, Rows, column, row_of, rows_of

from weakref import WeakKeyDictionary

import numpy as np

cnp.import_array()

cdef double LOOSE = 1e-2, NOISE = 1e-13, TINY = 1e-200
cdef int SWEEPS = 64
cdef int WORTH_KEEPING = 50  # rows and columns, below which units are found faster than looked up
cdef object known_units = WeakKeyDictionary()


# What stands in a product for a matrix's entry.
cdef enum Form:
    SIGNED, MAGNITUDE, PATTERN, INVERSE


cdef inline double rate_of(double size) noexcept:
    return 1 / size if size > TINY else 0


cdef inline double entry(double value, Form form) noexcept:
    if form == SIGNED:
        return value
    if form == MAGNITUDE:
        return fabs(value)
    return (1.0 if fabs(value) > TINY else 0.0) if form == PATTERN else rate_of(fabs(value))


cdef inline double row_times(Row row, const double* v, Form form) noexcept:
    cdef double s0 = 0, s1 = 0, s2 = 0, s3 = 0
    cdef Py_ssize_t at = 0
    while row.columns == NULL and at + 4 <= row.size:
        s0 += entry(row.values[at], form) * v[at]
        s1 += entry(row.values[at + 1], form) * v[at + 1]
        s2 += entry(row.values[at + 2], form) * v[at + 2]
        s3 += entry(row.values[at + 3], form) * v[at + 3]
        at += 4
    for at in range(at, row.size):
        s0 += entry(row.values[at], form) * v[column(&row, at)]
    return (s0 + s1) + (s2 + s3)


cdef inline void add_row(Row row, double factor, double* out, Form form) noexcept:
    cdef Py_ssize_t at
    if row.columns == NULL:
        for at in range(row.size):
            out[at] += entry(row.values[at], form) * factor
    else:
        for at in range(row.size):
            out[row.columns[at]] += entry(row.values[at], form) * factor


@cython.final
@cython.internal
@cython.auto_pickle(False)
cdef class Matrix:
    """One matrix above another, whose rows count as zero where their `limits` are infinite."""

    cdef Rows top, bottom
    cdef Py_ssize_t m, n, split
    cdef cnp.ndarray limits
    cdef list kept

    def __init__(self, top, Py_ssize_t n, bottom=None, limits=()):
        self.kept, self.limits = [], doubles(limits)
        self.n, self.split = n, top.shape[0]
        self.m, self.top = self.split + length(self.limits), rows_of(top, self.split, n, self.kept)
        if self.m > self.split:
            self.bottom = rows_of(bottom, self.m - self.split, n, self.kept)

    cdef inline bint holds(self, Py_ssize_t i) noexcept:
        return i < self.split or data(self.limits)[i - self.split] < INFINITY

    cdef inline Row row(self, Py_ssize_t i) noexcept:
        if i < self.split:
            return row_of(&self.top, i)
        return row_of(&self.bottom, i - self.split) if self.holds(i) else Row(NULL, NULL, 0)

    cdef inline double* new(self, Py_ssize_t size) except NULL:
        """Return zeros that last as long as the matrix."""
        cdef cnp.ndarray array = zeros(size + 1)
        self.kept.append(array)
        return data(array)

    cdef inline double* times(self, const double* v, Form form, bint transposed) except NULL:
        cdef double* out = self.new(self.n if transposed else self.m)
        self.multiply(v, form, transposed, out)
        return out

    cdef void multiply(self, const double* v, Form form, bint transposed, double* out) noexcept:
        cdef Py_ssize_t i
        if not transposed:
            for i in range(self.m):
                if form == SIGNED:  # each form gets a loop of its own from the compiler
                    out[i] = row_times(self.row(i), v, SIGNED)
                elif form == MAGNITUDE:
                    out[i] = row_times(self.row(i), v, MAGNITUDE)
                else:
                    out[i] = row_times(self.row(i), v, form)
            return
        for i in range(self.n):
            out[i] = 0
        for i in range(self.m):
            if v[i] == 0:
                continue
            if form == SIGNED:
                add_row(self.row(i), v[i], out, SIGNED)
            elif form == MAGNITUDE:
                add_row(self.row(i), v[i], out, MAGNITUDE)
            else:
                add_row(self.row(i), v[i], out, form)

    cdef bint is_full(self) noexcept:
        cdef Py_ssize_t i, at
        cdef Row row
        for i in range(self.m):
            row = self.row(i)
            if row.size < self.n:
                return False
            for at in range(row.size):
                if not fabs(row.values[at]) > TINY:
                    return False
        return True

    cdef double* diagonal(self) except NULL:
        cdef double* out = self.new(self.m)
        cdef Py_ssize_t i, at
        cdef Row row
        for i in range(self.m):
            row = self.row(i)
            if row.columns == NULL:
                out[i] = row.values[i] if row.size else 0
                continue
            for at in range(row.size):
                out[i] += row.values[at] if row.columns[at] == i else 0
        return out


cdef Py_ssize_t nonzeros(const double* values, Py_ssize_t size) noexcept:
    cdef Py_ssize_t i, count = 0
    for i in range(size):
        count += values[i] != 0
    return count


cdef double median(const double* sizes, Py_ssize_t size) except? -1:
    cdef Py_ssize_t i, count = 0
    cdef cnp.ndarray chosen = empty(size)
    for i in range(size):
        if sizes[i] > 0:
            data(chosen)[count] = sizes[i]
            count += 1
    if not count:
        return 0
    chosen = chosen[:count]
    cnp.PyArray_Sort(chosen, 0, cnp.NPY_QUICKSORT)
    return data(chosen)[(count - 1) // 2]


cdef void block_maxima(cnp.ndarray sizes, double* values) noexcept:
    cdef Py_ssize_t i, k
    cdef double most
    for k in range(length(sizes)):
        most = largest(values, places(sizes)[k])
        for i in range(places(sizes)[k]):
            values[i] = most
        values += places(sizes)[k]


cdef inline double counted(double terms, double own, double priced) noexcept:
    return larger(smaller(own, priced), smaller(terms, larger(own, priced)))


cdef inline double beyond_rounding(double error, double terms) noexcept:
    return larger(error - 4 * EPS * terms, LOOSE * error)


@cython.final
@cython.internal
@cython.auto_pickle(False)
cdef class Units:
    cdef Py_ssize_t m, n
    cdef bint full, is_flat, has_bends
    cdef double least
    cdef cnp.ndarray cones, memory
    # The rows follow x, and the multipliers follow the slopes.
    cdef double* x
    cdef double* rows
    cdef double* slopes
    cdef double* multipliers
    cdef double* sides
    cdef double* costs
    cdef double* bends
    cdef double* work
    cdef double* counts
    cdef double* found

    def __init__(self, Matrix matrix, cones):
        """Make room. The caller then fills in `sides` and `costs`, and calls `settle`."""
        self.m, self.n, self.full = matrix.m, matrix.n, matrix.is_full()
        cdef Py_ssize_t both = self.m + self.n
        self.cones, self.memory = indices(cones), zeros(6 * both + self.n)
        self.x = data(self.memory)
        self.slopes, self.costs, self.work = self.x + both, self.x + 2 * both, self.x + 3 * both
        self.counts, self.found, self.bends = self.x + 4 * both, self.x + 5 * both, self.x + 6 * both
        self.rows, self.multipliers = self.x + self.n, self.slopes + self.n
        self.sides = self.costs + self.n

    cdef int settle(self, Matrix matrix, const double* curvatures, double* seeds) except -1:
        cdef Py_ssize_t i, m = self.m, n = self.n
        cdef double* gradient = matrix.new(n)
        cdef double* worths = matrix.new(n + m)
        cdef double gain, rate
        self.has_bends = curvatures != NULL and nonzeros(curvatures, n)
        if self.has_bends:
            for i in range(n):
                self.bends[i] = sqrt(larger(curvatures[i], 0))
                gradient[i] = self.costs[i] * rate_of(self.bends[i])
            gain = median(gradient, n) or INFINITY
            for i in range(n):
                seeds[i] += self.bends[i] / gain
        self.rates(matrix, False, self.sides, seeds, self.x, self.rows)
        if self.has_bends and nonzeros(self.x, n) < n:
            for i in range(n):
                gradient[i] = self.bends[i] * rate_of(self.x[i])
            gain = median(gradient, n) or median(self.bends, n)
            for i in range(n):
                if not self.x[i] > 0:
                    self.x[i] = self.bends[i] / gain
        for i in range(n):
            gradient[i] = self.costs[i]
            if self.has_bends:
                gradient[i] += curvatures[i] * rate_of(self.x[i])
        self.is_flat = not nonzeros(gradient, n)
        self.rates(matrix, True, gradient, NULL, self.multipliers, self.slopes)

        for i in range(n + m):
            rate = self.x[i] * self.slopes[i]
            worths[i] = 1 / rate if rate > 0 else 0
        if nonzeros(worths, n + m) < n + m:
            if not nonzeros(worths, n + m):
                for i in range(n):
                    worths[i] = rate_of(self.slopes[i])
                if not nonzeros(worths, n):
                    worths[0] = 1
            rate = 1 / median(worths, n + m)
            for i in range(n + m):
                if not self.x[i] > 0:
                    self.x[i] = rate / self.slopes[i] if self.slopes[i] > 0 else 1
                if not self.slopes[i] > 0:
                    self.slopes[i] = rate / self.x[i]
        self.least = INFINITY
        for i in range(n + m):
            if worths[i] > 0:
                self.least = smaller(self.least, worths[i])
            self.x[i], self.slopes[i] = 1 / self.x[i], 1 / self.slopes[i]
        return 0

    cdef void rates(
        self, Matrix matrix, bint flipped, const double* constants, const double* seeds,
        double* rates, double* rows,
    ) noexcept:
        cdef Py_ssize_t i, size = self.n if flipped else self.m
        cdef bint noise, settled = True
        cdef double given
        for i in range(size):
            rows[i] = rate_of(constants[i])
        cdef double top = largest(rows, size) * NOISE
        if top > 1 and top * largest(constants, size) > 1:
            for i in range(size):
                rows[i] *= rows[i] * NOISE < 1
            self.spread(matrix, flipped, seeds, rates, rows)
            for i in range(size):
                given = rate_of(constants[i])
                settled &= (0 < rows[i] < NOISE * given) == (given * NOISE >= 1)
            if settled:
                return
            for i in range(size):
                given = rate_of(constants[i])
                noise = 0 < rows[i] < NOISE * given
                rows[i] = 0 if noise else given
        self.spread(matrix, flipped, seeds, rates, rows)

    cdef void spread(
        self, Matrix matrix, bint flipped, const double* seeds, double* rates, double* rows
    ) noexcept:
        cdef Py_ssize_t i, known = -1, size = self.n if flipped else self.m
        if flipped:
            block_maxima(self.cones, rows)
        for _ in range(SWEEPS):
            if known == nonzeros(rows, size):
                break
            known = nonzeros(rows, size)
            self.mean(matrix, rows, MAGNITUDE, not flipped, rates)
            if not flipped:
                for i in range(self.n if seeds != NULL else 0):
                    rates[i] += seeds[i]
                block_maxima(self.cones, rates)
            if known == size:
                continue
            if flipped:
                for i in range(self.m):
                    self.work[i] = rate_of(rates[i])
                matrix.multiply(self.work, MAGNITUDE, True, self.found)
                self.count(matrix, rates, True)
                for i in range(size):
                    self.found[i] = self.counts[i] * rate_of(self.found[i])
            else:
                self.mean(matrix, rates, INVERSE, False, self.found)
            for i in range(size):
                if not rows[i] > 0:
                    rows[i] = self.found[i]
            if flipped:
                block_maxima(self.cones, rows)

    cdef void count(self, Matrix matrix, const double* rates, bint transposed) noexcept:
        """Count the entries of each row, or each column, that meet a rate. The least is 1."""
        cdef Py_ssize_t i, given = self.m if transposed else self.n
        cdef double everywhere = nonzeros(rates, given)
        if not self.full:
            for i in range(given):
                self.work[i] = (rates[i] > 0) - (rates[i] < 0)
            matrix.multiply(self.work, PATTERN, transposed, self.counts)
        for i in range(self.n if transposed else self.m):
            self.counts[i] = larger(everywhere if self.full else self.counts[i], 1)

    cdef void mean(
        self, Matrix matrix, const double* rates, Form form, bint transposed, double* out
    ) noexcept:
        cdef Py_ssize_t i
        matrix.multiply(rates, form, transposed, out)
        self.count(matrix, rates, transposed)
        for i in range(self.n if transposed else self.m):
            out[i] /= self.counts[i]

    cdef inline double objective(self, double value, double offset) noexcept:
        return larger(smaller(fabs(value), fabs(value - offset)), self.least)

    cdef inline double row_size(self, Py_ssize_t i, double terms, double size) noexcept:
        return self.sides[i] + counted(terms, self.rows[i], size / self.multipliers[i])

    cdef inline double slope_size(self, Py_ssize_t j, double terms, double size) noexcept:
        cdef double own = self.costs[j] + counted(terms, self.slopes[j], size / self.x[j])
        return own + self.bends[j] * sqrt(size / self.n) if self.has_bends else own

    cdef double* variable_rates(self, Matrix matrix, const double* terms, double size) except NULL:
        cdef double* rates = matrix.new(self.n)
        cdef Py_ssize_t i
        for i in range(self.m):
            self.found[i] = 1 / self.row_size(i, terms[i], size)
        self.mean(matrix, self.found, MAGNITUDE, True, rates)
        for i in range(self.n):
            rates[i] += self.slopes[i] / size
        block_maxima(self.cones, rates)
        return rates


def density(matrix):
    if not cnp.PyArray_Check(matrix):
        return matrix.nnz / max(1, matrix.shape[0] * matrix.shape[1])
    cdef cnp.ndarray entries = doubles(matrix.T if cnp.PyArray_IS_F_CONTIGUOUS(matrix) else matrix)
    return <double>nonzeros(data(entries), length(entries)) / max(1, length(entries))


def finite_vector(value, Py_ssize_t size):
    cdef Py_ssize_t i
    if not (cnp.PyArray_CheckExact(value) and cnp.PyArray_TYPE(value) == cnp.NPY_DOUBLE):
        try:
            value = np.asarray(value, float)
        except (TypeError, ValueError):
            return None
    if value.shape != (size,):
        return None
    cdef cnp.ndarray entries = doubles(value)
    for i in range(size):
        if not isfinite(data(entries)[i]):
            return None
    return value


cdef int remember(problem, Units units) except -1:
    if units.m + units.n >= WORTH_KEEPING:
        known_units[problem] = units
    return 0


cdef Units remembered(problem, Matrix matrix):
    cdef Units units = known_units.get(problem) if matrix.m + matrix.n >= WORTH_KEEPING else None
    return units if units is not None and units.m == matrix.m and units.n == matrix.n else None


cdef inline double* vector(Matrix matrix, values, Py_ssize_t size) except NULL:
    cdef cnp.ndarray array = doubles(values, size)
    matrix.kept.append(array)
    return data(array)


cdef double* magnitudes(Matrix matrix, const double* values, Py_ssize_t size) except NULL:
    cdef double* out = matrix.new(size)
    cdef Py_ssize_t i
    for i in range(size):
        out[i] = fabs(values[i])
    return out


cdef double objective_error(
    problem, result, x, double objective, double size, double offset
) except? -1:
    cdef double reported = result.objective
    if fabs(reported - objective) > NOISE * size:  # where terms cancel, the order of a sum shows
        objective = problem.objective(x)
    cdef double error = 0 if isnan(reported) else fabs(reported - objective)
    return error / (size + LOOSE * LOOSE * LOOSE * fabs(offset))


cdef double* outside(Matrix matrix, cnp.ndarray cones, const double* v, bint dual) except NULL:
    cdef double* errors = magnitudes(matrix, v, matrix.n) if dual else matrix.new(matrix.n)
    cdef Py_ssize_t i, k, head = 0
    cdef double below, squares, lead, rest
    for k in range(length(cones)):
        squares, lead, rest = dot(v + head + 1, v + head + 1, places(cones)[k] - 1), 0, 0
        for i in range(head + 1, head + places(cones)[k]):
            if v[i] * v[i] > 0.5 * squares:
                lead += fabs(v[i])
            else:
                rest += v[i] * v[i]
        below = larger((lead - v[head]) + rest / (sqrt(squares) + lead + 1e-150), 0)
        for i in range(head, head + places(cones)[k]):
            errors[i] = below
        head += places(cones)[k]
    return errors


def cone_solution_residuals(problem, result, x_given, z_given):
    cone = problem.cone
    cdef Matrix A = Matrix(problem.A, max(problem.size, cone.dim))
    cdef Py_ssize_t i, k, head = 0, m = A.m, n = A.n
    cdef double* x = vector(A, x_given, n)
    cdef double* z = vector(A, z_given, m)
    cdef double* b = vector(A, problem.b, m)
    cdef double* c = vector(A, problem.c, n)
    cdef Units units = remembered(problem, A)
    if units is None:
        units = Units(A, cone.sizes)
        for i in range(n + m):
            units.costs[i] = fabs(c[i] if i < n else b[i - n])
        block_maxima(units.cones, units.costs)
        units.settle(A, NULL, NULL)
        remember(problem, units)
    cdef cnp.ndarray cones = units.cones
    cdef double offset = problem.offset, objective = dot(c, x, n) + offset
    cdef double size = units.objective(objective, offset)

    cdef double* miss = A.times(x, SIGNED, False)
    cdef double* x_outside = outside(A, cones, x, False)
    cdef double* lengths = magnitudes(A, x, n)
    cdef double* known = A.new(n)
    block_maxima(cones, lengths)
    for i in range(n):
        known[i] = larger(fabs(x[i]), LOOSE * lengths[i])
    cdef double* terms = A.times(known, MAGNITUDE, False)
    cdef double* rates
    cdef double equations = 0, x_in_cone = 0, y_in_cone = 0, gap = 0, distant = 0, own
    for i in range(m):
        miss[i] -= b[i]
        equations = larger(equations, fabs(miss[i] / units.row_size(i, terms[i], size)))
    if nonzeros(x_outside, n):
        rates = units.variable_rates(A, terms, size)
        for i in range(n):
            x_in_cone = larger(x_in_cone, x_outside[i] * rates[i])

    cdef double* y = A.times(z, SIGNED, True)
    cdef double* weights = magnitudes(A, z, m)
    cdef double* y_terms = A.times(weights, MAGNITUDE, True)
    for i in range(n):
        y[i] = c[i] - y[i]
    cdef double* y_outside = outside(A, cones, y, True)
    cdef double* y_lengths = magnitudes(A, y, n)
    block_maxima(cones, y_terms)
    block_maxima(cones, y_lengths)
    cdef double products = dot(weights, terms, m), by_x = 0, by_y = 0, by_rows = 0
    if not units.is_flat:
        for i in range(n):
            products += fabs(x[i] * y[i])
            own = units.slope_size(i, y_terms[i], size)
            y_in_cone = larger(y_in_cone, (y_outside[i] + EPS * y_terms[i]) / own)
            distant = larger(distant, y_outside[i] / (own + size / units.x[i]))
        k = 0
        while head < n:  # each cone once, and then each free variable
            by_x += x_outside[head] * y_lengths[head]
            by_y += y_outside[head] * lengths[head]
            head += places(cones)[k] if k < length(cones) else 1
            k += 1
        for i in range(m):
            by_rows += weights[i] * larger(fabs(miss[i]) - 4 * EPS * terms[i], 0)
        gap = fabs(dot(x, y, n)) + fabs(dot(z, miss, m)) - 4 * EPS * products
        gap = larger(gap, fabs(dot(c, x, n) - dot(b, z, m)))
        gap = larger(larger(gap, by_x), larger(by_y, LOOSE * by_rows)) / size
    return {
        "equations": equations,
        "x_in_cone": x_in_cone,
        "y_in_cone": y_in_cone,
        "gap": gap,
        "distant_gap": LOOSE * distant,
        "objective": objective_error(problem, result, x_given, objective, size, offset),
    }


def quadratic_solution_residuals(problem, result, x_given, y_given, z_given, z_box_given):
    cdef Matrix M = Matrix(problem.A, problem.size, problem.G, problem.h)
    cdef Py_ssize_t i, m = M.m, n = M.n, split = M.split
    cdef Matrix P = Matrix(problem.P, n)
    if P.m != n:
        raise ValueError("P must be square")
    cdef double* x = vector(M, x_given, n)
    cdef double* y = vector(M, y_given, split)
    cdef double* z = vector(M, z_given, m - split)
    cdef double* given_box = vector(M, z_box_given, n)
    cdef double* c = vector(M, problem.c, n)
    cdef double* b = vector(M, problem.b, split)
    cdef double* lb = vector(M, problem.lb, n)
    cdef double* ub = vector(M, problem.ub, n)
    cdef double* diagonal = P.diagonal()
    cdef double* sides = M.new(m)
    cdef double* seeds
    for i in range(m):
        if M.holds(i):
            sides[i] = b[i] if i < split else data(M.limits)[i - split]
    cdef Units units = remembered(problem, M)
    if units is None:
        units, seeds = Units(M, ()), M.new(n)
        for i in range(n + m):
            units.costs[i] = fabs(c[i] if i < n else sides[i - n])
        for i in range(n):
            seeds[i] = rate_of(fabs(lb[i])) + rate_of(fabs(ub[i]))
        units.settle(M, diagonal, seeds)
        remember(problem, units)
    cdef double* curvature = P.times(x, SIGNED, False)
    cdef double offset = problem.offset, objective = 0
    for i in range(n):
        objective += x[i] * (0.5 * curvature[i] + c[i])
    objective += offset
    cdef double size = units.objective(objective, offset)

    cdef double* miss = M.times(x, SIGNED, False)
    cdef double* lengths = magnitudes(M, x, n)
    cdef double* terms = M.times(lengths, MAGNITUDE, False)
    cdef double* rates = NULL
    cdef double equalities = 0, inequalities = 0, bounds = 0, error
    for i in range(m):
        miss[i] -= sides[i]
        error = miss[i] / units.row_size(i, terms[i], size)
        if i < split:
            equalities = larger(equalities, fabs(error))
        else:
            inequalities = larger(inequalities, error)
    for i in range(n):
        error = larger(lb[i] - x[i], x[i] - ub[i])
        if error > 0:
            if rates == NULL:
                rates = units.variable_rates(M, terms, size)
            bounds = larger(bounds, error * larger(rates[i], 1 / (lengths[i] + units.x[i])))

    cdef double* multipliers = M.new(m)
    cdef double* wrong = M.new(m)
    for i in range(m):
        multipliers[i] = y[i] if i < split else larger(z[i - split], 0) * M.holds(i)
        wrong[i] = 0 if i < split else fabs(z[i - split] - multipliers[i])
    cdef double* weights = magnitudes(M, multipliers, m)
    cdef double* pulled = M.times(multipliers, SIGNED, True)
    cdef double* pulls = M.times(weights, MAGNITUDE, True)
    cdef double* wrong_signs = M.times(wrong, MAGNITUDE, True)
    cdef double* products = P.times(lengths, MAGNITUDE, False)
    cdef double stationarity = 0, gap = 0, gain = 0, slackness = 0
    cdef double bound, z_box, slope, lack, own_terms, own_size, excess, room, reached
    if not units.is_flat:
        for i in range(n):
            bound = ub[i] if given_box[i] > 0 else lb[i]
            z_box, bound = (given_box[i], bound) if isfinite(bound) else (0.0, 0.0)
            slope = curvature[i] + c[i] + pulled[i]
            lack, own_terms = fabs(slope + z_box), products[i] + pulls[i] + fabs(z_box)
            own_size = units.slope_size(i, own_terms, size)
            error = larger(lack + EPS * own_terms, fabs(given_box[i] - z_box) + wrong_signs[i])
            stationarity = larger(stationarity, error / own_size)
            excess = smaller(lack, fabs(slope)) * (diagonal[i] <= 0) - NOISE * own_size
            room = fabs((lb[i] if slope > 0 else ub[i]) - x[i])
            if room < INFINITY:
                gain = larger(gain, excess * room)
            gap += fabs(z_box * (x[i] - bound)) + beyond_rounding(lack, products[i]) * lengths[i]
        if gain != 0:
            reached = smaller(size, fabs(objective - offset) + LOOSE * LOOSE * LOOSE * size)
            stationarity = larger(stationarity, LOOSE * gain / reached)
        for i in range(m):
            slackness += weights[i] * beyond_rounding(fabs(miss[i]), terms[i])
        gap = (gap + larger(slackness, fabs(dot(multipliers, miss, m)))) / size
    return {
        "equalities": equalities,
        "inequalities": inequalities,
        "bounds": bounds,
        "stationarity": stationarity,
        "gap": gap,
        "objective": objective_error(problem, result, x_given, objective, size, offset),
    }


cdef double coulomb_squares(const double* r, double factor, const double* u, double mu) noexcept:
    cdef double normal = factor * r[0] - u[0]
    cdef double first = factor * r[1] - u[1], second = factor * r[2] - u[2]
    cdef double tangential = hypot(first, second)
    if tangential <= mu * normal and normal > 0:
        return dot(u, u, 3)
    cdef double pressure = larger(normal + mu * tangential, 0) / (1 + mu * mu)
    cdef double shrink = mu * pressure / (tangential + 1e-150)
    normal = factor * r[0] - pressure
    first, second = factor * r[1] - shrink * first, factor * r[2] - shrink * second
    return normal * normal + first * first + second * second


def reaction_residuals(problem, reactions):
    cdef Py_ssize_t i, k, contacts = problem.contacts, n = 3 * contacts
    cdef Matrix W = Matrix(problem.W, n)
    if W.m != n:
        raise ValueError("W must be square")
    cdef double* r = vector(W, reactions, n)
    cdef double* q = vector(W, problem.q, n)
    cdef double* mu = vector(W, problem.mu, contacts)
    cdef double* u = W.times(r, SIGNED, False)
    cdef double* diagonal = W.diagonal()
    cdef double* errors = W.new(contacts)
    cdef double* compliance = W.new(contacts)
    cdef double* lengths = magnitudes(W, r, n)
    cdef double plain = 0, scaled = 0, own = 0, least = INFINITY, floor, terms
    cdef double size = positive(sqrt(dot(q, q, n)))
    for i in range(n):
        u[i] += q[i]
    for k in range(contacts):
        i = 3 * k
        u[i] += mu[k] * hypot(u[i + 1], u[i + 2])
        compliance[k] = largest(diagonal + i, 3)
        least = smaller(least, compliance[k]) if compliance[k] > 0 else least
        plain += coulomb_squares(r + i, 1, u + i, mu[k])
        errors[k] = coulomb_squares(r + i, positive(compliance[k]), u + i, mu[k])
        scaled += errors[k]
    scaled = sqrt(scaled) / size
    least = size * least / largest(compliance, contacts) if least < INFINITY else size
    for k in range(contacts):
        floor, terms = largest(q + 3 * k, 3) + least, 0
        if LOOSE * sqrt(errors[k]) > scaled * floor:
            for i in range(3 * k, 3 * k + 3):
                terms = larger(terms, row_times(W.row(i), lengths, MAGNITUDE))
            own = larger(own, LOOSE * sqrt(errors[k]) / (floor + terms))
    plain = larger(sqrt(plain) - 4 * EPS * sqrt(dot(r, r, n)), 0) / size
    return {"error": plain, "scaled_error": larger(scaled, own)}
