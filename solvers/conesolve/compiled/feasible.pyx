"""The twin of conesolve.complementarity.newton_systems.feasible."""

cimport cython
cimport numpy as cnp
from libc.math cimport INFINITY, sqrt
from libc.string cimport memcpy, memset
from scipy.linalg.cython_blas cimport dgemv, dsyrk, dtrsv, ssyrk, strsv
from scipy.linalg.cython_lapack cimport dpotrf, spotrf

from conesolve.compiled.arrays cimport (
    add, data, dot, doubles, empty, indices, larger, largest, length, places, positive, smaller,
    zeros
)
from conesolve.compiled.blocks cimport Smoothed, apply_block, compose, square_root, tail_norm

import numpy as np
from numpy.linalg import LinAlgError

cnp.import_array()

cdef int SWEEPS = 3
cdef tuple SHIFTS = (1e-15, 1e-12, 1e-9)
cdef double EVEN = 4, LEAST_SINGLE_PIVOT = 1e-5, NOISE = 1e-4
cdef double BACKTRACKING = 0.6, DECREASE = 0.01, SHORTEST_STEP = 1e-3


@cython.final
@cython.auto_pickle(False)
cdef class FeasibleSystem:
    cdef readonly double residual
    cdef readonly bint single
    cdef bint weighted  # whether G has left the identity
    cdef int m, n
    # A free variable counts as a block of size 1, after the `cones` true ones.
    cdef Py_ssize_t cones, blocks, total
    cdef double root, primal, dual
    cdef cnp.ndarray A, sizes, memory, B, L
    cdef list updates
    cdef double* rows
    cdef double* columns
    cdef double* b
    cdef double* c
    cdef double* axes
    cdef double* g  # three eigenvalues per block, as in over_c and roots
    cdef double* over_c
    cdef double* roots
    cdef double* w
    cdef double* trial
    cdef double* step
    cdef double* taken
    cdef double* proposed
    cdef double* miss
    cdef double* long_work
    cdef double* short_work

    def __init__(self, A, b, c, cone, bint single):
        self.m, self.n = A.shape
        cdef Py_ssize_t i, m = self.m, n = self.n, free = n - cone.dim
        if m < 1 or n < 1 or free < 0:
            raise ValueError("A must have a row, and a column for each entry of the cones")
        self.A, self.single, self.updates = doubles(A, m * n), single, []
        self.sizes = indices(np.append(cone.sizes, [1] * free) if free else cone.sizes)
        self.blocks, self.total = length(self.sizes), 2 * n + m
        self.cones, self.root = self.blocks - free, sqrt(self.blocks)
        self.memory = zeros(3 * m + 5 * n + 9 * self.blocks + 5 * self.total)
        self.rows = data(self.memory)
        self.b = self.rows + m
        self.short_work = self.b + m
        self.columns = self.short_work + m
        self.c = self.columns + n
        self.axes = self.c + n
        self.miss = self.axes + n
        self.long_work = self.miss + n
        self.g = self.long_work + n
        self.over_c = self.g + 3 * self.blocks
        self.roots = self.over_c + 3 * self.blocks
        self.w = self.roots + 3 * self.blocks
        self.trial = self.w + self.total
        self.step = self.trial + self.total
        self.taken = self.step + self.total
        self.proposed = self.taken + self.total

        self.equilibrate()
        for i in range(3 * self.blocks):
            self.g[i], self.over_c[i] = 1, 2
        self.factorise()

        cdef cnp.ndarray sides = doubles(b, m), costs = doubles(c, n)
        cdef double* y = self.w + n
        cdef double* z = y + n
        for i in range(m):
            z[i] = self.b[i] = self.rows[i] * data(sides)[i]
        for i in range(n):
            self.c[i] = self.columns[i] * data(costs)[i]
        self.solve(z)
        self.pull(z, self.w)
        self.push(self.c, z)
        self.solve(z)
        self.slack(z, y)
        self.primal = positive(sqrt(dot(self.w, self.w, n)) / self.root)
        self.dual = larger(sqrt(dot(y, y, n)), NOISE * sqrt(dot(self.c, self.c, n)))
        self.dual = positive(self.dual / self.root)
        for i in range(m):
            self.b[i] /= self.primal
            z[i] /= self.dual
        for i in range(n):
            self.w[i] /= self.primal
            self.c[i] /= self.dual
            y[i] /= self.dual
        self.measure()

    def point(self):
        cdef cnp.ndarray x = empty(self.n), y = empty(self.n), z = empty(self.m)
        cdef Py_ssize_t i
        for i in range(self.n):
            data(x)[i] = self.primal * self.columns[i] * self.w[i]
            data(y)[i] = self.dual * self.w[self.n + i] / self.columns[i]
        for i in range(self.m):
            data(z)[i] = self.dual * self.rows[i] * self.w[2 * self.n + i]
        return x, y, z

    def move_to(self, x_given, z_given):
        cdef Py_ssize_t i, m = self.m, n = self.n
        cdef cnp.ndarray x = doubles(x_given, n), z = doubles(z_given, m)
        cdef double* w = self.trial
        for i in range(n):
            w[i] = data(x)[i] / (self.primal * self.columns[i])
        for i in range(m):
            w[2 * n + i] = data(z)[i] / (self.dual * self.rows[i])
        self.restore(w, self.step + n, self.step)
        add(1, self.step, w, n)
        self.slack(w + 2 * n, w + n)
        if not self.merit(w, 0) <= self.merit(self.w, 0):
            return False
        memcpy(self.w, w, self.total * sizeof(double))
        self.measure()
        return True

    def factor(self, double mu, double floor):
        cdef Py_ssize_t i, k, size, head = 0
        cdef double* v = self.long_work
        cdef double norm
        cdef Smoothed d, c
        for i in range(self.n):
            v[i] = self.w[i] - self.w[self.n + i]
        for k in range(self.blocks):
            size = places(self.sizes)[k]
            if k < self.cones:
                norm = tail_norm(v + head, size)
                compose(0, v + head, 1 / (norm + 1e-150), self.axes + head, size)
                d = square_root(v[head] - norm, v[head] + norm, mu)
                c = square_root(-(v[head] + norm), -(v[head] - norm), mu)
            else:
                d, c = Smoothed(0, 1, 1, 1), Smoothed(0, 0, 0, 0)
            self.over_c[3 * k] = 1 / (c.upper + floor)
            self.over_c[3 * k + 1] = 1 / (c.lower + floor)
            self.over_c[3 * k + 2] = 1 / (c.rest + floor)
            self.g[3 * k] = (d.lower + floor) * self.over_c[3 * k]
            self.g[3 * k + 1] = (d.upper + floor) * self.over_c[3 * k + 1]
            self.g[3 * k + 2] = (d.rest + floor) * self.over_c[3 * k + 2]
            head += size
        self.weighted = True
        self.factorise()

    def newton_step(self, double mu):
        cdef double before = self.merit(self.w, mu), share = 1
        cdef Py_ssize_t i
        self.direction()
        while share > SHORTEST_STEP:
            if self.tried(share, mu) <= (1 - DECREASE * share) * before:
                break
            share *= BACKTRACKING
        self.updates.clear()
        self.accept(share)

    def broyden_step(self, double mu):
        cdef Py_ssize_t i, total = self.total, xy = 2 * self.n
        cdef double before = self.merit(self.w, mu), divisor, ratio
        cdef cnp.ndarray update  # the correction, then the step that was taken
        self.direction()
        for update in self.updates:
            add(dot(data(update) + total, self.step, xy), data(update), self.step, total)
        update = empty(total + xy)
        cdef double* correction = data(update)
        memcpy(correction + total, self.taken, xy * sizeof(double))
        for i in range(total):
            correction[i] = self.proposed[i] - self.step[i]
        divisor = dot(self.taken, correction, xy)
        for i in range(total):
            correction[i] = (self.taken[i] - correction[i]) / divisor
        add(dot(self.taken, self.step, xy), correction, self.step, total)
        ratio = self.tried(1, mu) / before
        if ratio < 1:
            self.updates.append(update)
            self.accept(1)
        return ratio

    cdef void accept(self, double share) noexcept:
        cdef Py_ssize_t i
        for i in range(self.total):
            self.proposed[i] = self.step[i]
            self.taken[i] = share * self.step[i]
        add(1, self.taken, self.w, self.total)
        self.measure()

    cdef void measure(self) noexcept:
        self.residual = self.merit(self.w, 0) / self.root

    cdef double tried(self, double share, double mu) noexcept:
        cdef Py_ssize_t i
        for i in range(2 * self.n):
            self.trial[i] = self.w[i] + share * self.step[i]
        return self.merit(self.trial, mu)

    cdef double merit(self, const double* w, double mu) noexcept:
        """Return the norm of Phi_mu, which is left in `miss`."""
        cdef Py_ssize_t i, k, size, head = 0
        cdef double* v = self.miss
        cdef double norm
        cdef Smoothed at
        mu = larger(mu, 1e-100)
        for i in range(self.n):
            v[i] = w[i] - w[self.n + i]
        for k in range(self.cones):
            size = places(self.sizes)[k]
            norm = tail_norm(v + head, size)
            at = square_root(v[head] - norm, v[head] + norm, mu)
            v[head] = w[head] - at.head
            for i in range(head + 1, head + size):
                v[i] = w[i] - at.rest * v[i]
            head += size
        for i in range(head, self.n):
            v[i] = w[self.n + i]
        return sqrt(dot(v, v, self.n))

    cdef void direction(self) noexcept:
        """Turn `miss` into `step`."""
        cdef Py_ssize_t i, n = self.n
        cdef double* pulled = self.step + n
        self.apply(self.over_c, self.miss, self.miss)
        for i in range(n):
            self.step[i] = self.w[i] - self.miss[i]
        self.restore(self.step, self.step + 2 * n, pulled)
        self.apply(self.g, pulled, self.step)
        for i in range(n):
            self.step[i] -= self.miss[i]
            pulled[i] = -pulled[i]

    cdef void restore(self, const double* x, double* dz, double* pulled) noexcept:
        """Solve A G A' dz = b - Ax, and form A'dz."""
        cdef Py_ssize_t i
        self.push(x, dz)
        for i in range(self.m):
            dz[i] = self.b[i] - dz[i]
        self.solve(dz)
        self.pull(dz, pulled)

    cdef void slack(self, const double* z, double* y) noexcept:
        cdef Py_ssize_t i
        self.pull(z, y)
        for i in range(self.n):
            y[i] = self.c[i] - y[i]

    cdef void apply(self, const double* e, const double* vector, double* out) noexcept:
        cdef Py_ssize_t k, size, head = 0
        cdef cnp.npy_intp* sizes = places(self.sizes)
        for k in range(self.blocks):
            apply_block(self.axes + head, e[0], e[1], e[2], vector + head, out + head, sizes[k])
            head += sizes[k]
            e += 3

    cdef void push(self, const double* x, double* out) noexcept:
        cdef int i, one = 1
        cdef double unit = 1, zero = 0
        for i in range(self.n):
            self.long_work[i] = self.columns[i] * x[i]
        dgemv("T", &self.n, &self.m, &unit, data(self.A), &self.n, self.long_work, &one,
              &zero, out, &one)
        for i in range(self.m):
            out[i] *= self.rows[i]

    cdef void pull(self, const double* z, double* out) noexcept:
        cdef int i, one = 1
        cdef double unit = 1, zero = 0
        for i in range(self.m):
            self.short_work[i] = self.rows[i] * z[i]
        dgemv("N", &self.n, &self.m, &unit, data(self.A), &self.n, self.short_work, &one,
              &zero, out, &one)
        for i in range(self.n):
            out[i] *= self.columns[i]

    cdef void equilibrate(self) noexcept:
        cdef Py_ssize_t i, j, k, size, head, n = self.n
        cdef double* squares = self.miss
        cdef double* sums = self.long_work
        cdef const double* row
        cdef double mean, least, most
        for j in range(n):
            self.columns[j] = 1
        for _ in range(SWEEPS):
            memset(sums, 0, n * sizeof(double))
            for i in range(self.m):
                row = data(self.A) + i * n
                for j in range(n):
                    squares[j] = row[j] * row[j]
                self.rows[i] = 1 / positive(dot(squares, self.columns, n))
                add(self.rows[i], squares, sums, n)
            head, least, most = 0, INFINITY, 0
            for k in range(self.blocks):
                size, mean = places(self.sizes)[k], 0
                for j in range(head, head + size):
                    mean += sums[j]
                mean = 1 / positive(mean / size)
                least = smaller(least, mean / self.columns[head])
                most = larger(most, mean / self.columns[head])
                for j in range(head, head + size):
                    self.columns[j] = mean
                head += size
            if most < EVEN * least:
                break
        for i in range(self.m):
            self.rows[i] = sqrt(self.rows[i])
        for j in range(n):
            self.columns[j] = sqrt(self.columns[j])

    cdef int factorise(self) except -1:
        cdef Py_ssize_t i, k, head = 0
        for k in range(self.blocks):
            for i in range(3 * k, 3 * k + 3):
                self.roots[i] = sqrt(self.g[i]) * self.columns[head]
            head += places(self.sizes)[k]
        if self.single:
            self.allocate(cnp.NPY_FLOAT)
            self.single = cholesky(
                self, <float*>data(self.B), <float*>data(self.L), 0, LEAST_SINGLE_PIVOT
            )
        if self.single:
            return 0
        self.allocate(cnp.NPY_DOUBLE)
        for shift in SHIFTS:
            if cholesky(self, data(self.B), data(self.L), <double>shift, 0):
                return 0
        raise LinAlgError("the system is not positive definite")

    cdef int allocate(self, int precision) except -1:
        cdef cnp.npy_intp wide = length(self.A), square = <cnp.npy_intp>self.m * self.m
        if self.B is None or cnp.PyArray_TYPE(self.B) != precision:
            self.B = self.L = None
            self.B = cnp.PyArray_EMPTY(1, &wide, precision, 0)
            self.L = cnp.PyArray_EMPTY(1, &square, precision, 0)
        return 0

    cdef void solve(self, double* rhs) noexcept:
        cdef int i, one = 1, m = self.m
        if not self.single:
            dtrsv("L", "N", "N", &m, data(self.L), &m, rhs, &one)
            dtrsv("L", "T", "N", &m, data(self.L), &m, rhs, &one)
            return
        cdef float* narrow = <float*>self.short_work
        cdef double size = positive(largest(rhs, m))
        for i in range(m):
            narrow[i] = <float>(rhs[i] / size)
        strsv("L", "N", "N", &m, <float*>data(self.L), &m, narrow, &one)
        strsv("L", "T", "N", &m, <float*>data(self.L), &m, narrow, &one)
        for i in range(m):
            rhs[i] = size * narrow[i]


cdef bint cholesky(
    FeasibleSystem system, cython.floating* B, cython.floating* L, double shift, double least_pivot
) noexcept:
    cdef int m = system.m, n = system.n, failed = 0
    cdef Py_ssize_t i, j
    cdef cython.floating unit = 1, zero = 0
    cdef cython.floating* out
    cdef const double* given
    cdef const double* columns = system.columns
    cdef double* row = system.long_work
    cdef double* diagonal = system.short_work
    cdef double factor
    for i in range(m):
        given, out, factor = data(system.A) + i * n, B + i * n, system.rows[i]
        if system.weighted:
            system.apply(system.roots, given, row)
            for j in range(n):
                out[j] = <cython.floating>(factor * row[j])
        else:
            for j in range(n):
                out[j] = <cython.floating>(factor * (given[j] * columns[j]))
    with nogil:
        if cython.floating is float:
            ssyrk("L", "T", &m, &n, &unit, B, &n, &zero, L, &m)
        else:
            dsyrk("L", "T", &m, &n, &unit, B, &n, &zero, L, &m)
    for i in range(m):
        diagonal[i] = positive(L[i * m + i] * (1 + shift))
        L[i * m + i] = <cython.floating>diagonal[i]
    with nogil:
        if cython.floating is float:
            spotrf("L", &m, L, &m, &failed)
        else:
            dpotrf("L", &m, L, &m, &failed)
    for i in range(m):
        failed |= not L[i * m + i] * L[i * m + i] > least_pivot * diagonal[i]
    return not failed
