"""The twin of conesolve.complementarity.maps.alart_curnier. W is stored in blocks of 3 by 3."""

cimport cython
cimport numpy as cnp
from libc.math cimport fabs, sqrt
from scipy.linalg.cython_lapack cimport dgetrf, dgetrs

from conesolve.compiled.arrays cimport (
    data, dot, doubles, empty, empty_indices, larger, places, positive, smaller, zeros
)
from conesolve.compiled.matrices cimport Row, Rows, column, row_of, rows_of

from numpy.linalg import LinAlgError

cnp.import_array()


@cython.final
@cython.auto_pickle(False)
cdef class ContactEquations:
    cdef readonly cnp.ndarray factors, scale
    cdef Py_ssize_t count
    # Contact k has the blocks from starts[k] on, its own first, and these are their contacts.
    cdef cnp.ndarray starts, neighbours, blocks
    cdef cnp.ndarray q, mu, rho

    def __init__(self, W, q, mu):
        self.mu = doubles(mu)
        self.count = cnp.PyArray_SIZE(self.mu)
        cdef Py_ssize_t i, j, k, block, n = 3 * self.count
        cdef cnp.ndarray given = doubles(q, n)
        cdef double* own
        cdef double size
        self.store(W)
        self.factors, self.scale, self.q, self.rho = empty(n), empty(n), empty(n), empty(n)
        cdef double* factors = data(self.factors)
        for k in range(self.count):
            own = data(self.blocks) + 9 * places(self.starts)[k]
            size = positive(larger(fabs(own[0]), larger(fabs(own[4]), fabs(own[8]))))
            for i in range(3 * k, 3 * k + 3):
                factors[i] = 1 / sqrt(size)
                data(self.q)[i] = factors[i] * data(given)[i]
        size = positive(sqrt(dot(data(self.q), data(self.q), n)))
        for i in range(n):
            data(self.q)[i] /= size
            data(self.scale)[i] = size * factors[i]
        for k in range(self.count):
            for block in range(places(self.starts)[k], places(self.starts)[k + 1]):
                size = factors[3 * k] * factors[3 * places(self.neighbours)[block]]
                for j in range(9 * block, 9 * block + 9):
                    data(self.blocks)[j] *= size
            own = data(self.blocks) + 9 * places(self.starts)[k]
            data(self.rho)[3 * k] = 1 / positive(fabs(own[0]))
            size = positive(larger(fabs(own[4]), fabs(own[8])) + fabs(own[5]))
            data(self.rho)[3 * k + 1] = data(self.rho)[3 * k + 2] = 1 / size

    cdef int store(self, W) except -1:
        """Count the blocks of W in one pass, and copy them in another."""
        cdef Py_ssize_t i, j, k, at, other, used
        cdef list kept = []
        cdef Rows matrix = rows_of(W, 3 * self.count, 3 * self.count, kept)
        cdef Row row
        cdef cnp.ndarray slots = empty_indices(self.count)
        cdef cnp.npy_intp* slot = places(slots)
        self.starts = empty_indices(self.count + 1)
        cdef cnp.npy_intp* starts = places(self.starts)
        cdef bint copying
        for copying in range(2):
            used = 0
            for k in range(self.count):
                slot[k] = -1
            for k in range(self.count):
                starts[k] = slot[k] = used
                if copying:
                    places(self.neighbours)[used] = k
                used += 1
                for i in range(3):
                    row = row_of(&matrix, 3 * k + i)
                    for at in range(row.size):
                        if row.values[at] == 0:
                            continue
                        j = column(&row, at)
                        other = j // 3
                        if slot[other] < starts[k]:
                            slot[other] = used
                            if copying:
                                places(self.neighbours)[used] = other
                            used += 1
                        if copying:
                            data(self.blocks)[9 * slot[other] + 3 * i + j % 3] += row.values[at]
            starts[self.count] = used
            if not copying:
                self.neighbours, self.blocks = empty_indices(used), zeros(9 * used)
        return 0

    cdef inline void velocity(self, Py_ssize_t k, const double* r, double* u) noexcept:
        cdef Py_ssize_t block
        cdef const double* w
        cdef const double* x
        cdef const double* q = data(self.q) + 3 * k
        cdef double u0 = q[0], u1 = q[1], u2 = q[2]
        for block in range(places(self.starts)[k], places(self.starts)[k + 1]):
            w, x = data(self.blocks) + 9 * block, r + 3 * places(self.neighbours)[block]
            u0 += w[0] * x[0] + w[1] * x[1] + w[2] * x[2]
            u1 += w[3] * x[0] + w[4] * x[1] + w[5] * x[2]
            u2 += w[6] * x[0] + w[7] * x[1] + w[8] * x[2]
        u[0], u[1], u[2] = u0, u1, u2

    cdef void contact(
        self, Py_ssize_t k, const double* r, double proximal, double* value, double* A, double* B
    ) noexcept:
        """Write one contact's equations, and its blocks unless A is NULL."""
        cdef double[3] t
        cdef double[9] slope
        cdef const double* rho = data(self.rho) + 3 * k
        cdef Py_ssize_t i
        self.velocity(k, r, t)
        r += 3 * k
        for i in range(3):
            t[i] = r[i] - rho[i] * t[i]
        cdef double mu = data(self.mu)[k], normal = larger(t[0], 0)
        cdef double norm = sqrt(t[1] * t[1] + t[2] * t[2]) + 1e-150
        cdef double shrink = smaller(mu * normal / norm, 1)
        value[0], value[1], value[2] = r[0] - normal, r[1] - shrink * t[1], r[2] - shrink * t[2]
        if A == NULL:
            return
        cdef double sliding = 1 / norm if normal > 0 and shrink < 1 else 0
        cdef double a = sliding * t[1], b = sliding * t[2]
        slope[0], slope[1], slope[2] = normal > 0, 0, 0
        slope[3], slope[4], slope[5] = mu * a, shrink * (1 - a * a), -shrink * a * b
        slope[6], slope[7], slope[8] = mu * b, -shrink * a * b, shrink * (1 - b * b)
        for i in range(9):
            A[i] = slope[i] * rho[i % 3]
            B[i] = (i % 4 == 0) - slope[i] + proximal * A[i]

    def residual(self, reactions):
        cdef cnp.ndarray r = doubles(reactions, 3 * self.count)
        cdef double[3] value
        cdef double squares = 0
        cdef Py_ssize_t k
        for k in range(self.count):
            self.contact(k, data(r), 0, value, NULL, NULL)
            squares += dot(value, value, 3)
        return sqrt(squares)

    def swept(self, reactions, int sweeps):
        cdef cnp.ndarray r = cnp.PyArray_NewCopy(doubles(reactions, 3 * self.count), cnp.NPY_CORDER)
        cdef double[3] u
        cdef double normal, first, second, step, radius, squared
        cdef double* old
        cdef const double* own
        cdef Py_ssize_t k
        for _ in range(sweeps):
            for k in range(self.count):
                self.velocity(k, data(r), u)
                old, own = data(r) + 3 * k, data(self.blocks) + 9 * places(self.starts)[k]
                normal = larger(old[0] - data(self.rho)[3 * k] * u[0], 0)
                step, radius = data(self.rho)[3 * k + 1], data(self.mu)[k] * normal
                first = old[1] - step * (u[1] + own[3] * (normal - old[0]))
                second = old[2] - step * (u[2] + own[6] * (normal - old[0]))
                squared = first * first + second * second
                if squared > radius * radius:
                    step = radius / sqrt(squared)
                    first, second = step * first, step * second
                old[0], old[1], old[2] = normal, first, second
        return r

    def linearised(self, reactions, double proximal):
        cdef cnp.ndarray r = doubles(reactions, 3 * self.count), value = empty(3 * self.count)
        cdef cnp.npy_intp[3] shape = [self.count, 3, 3]
        cdef cnp.ndarray A = cnp.PyArray_EMPTY(3, shape, cnp.NPY_DOUBLE, 0)
        cdef cnp.ndarray B = cnp.PyArray_EMPTY(3, shape, cnp.NPY_DOUBLE, 0)
        cdef Py_ssize_t k
        for k in range(self.count):
            self.contact(k, data(r), proximal, data(value) + 3 * k, data(A) + 9 * k, data(B) + 9 * k)
        return value, A, B

    def dense_step(self, reactions, double proximal):
        cdef cnp.ndarray step, A, B, ranks = empty_indices(self.count)
        step, A, B = self.linearised(reactions, proximal)
        cdef cnp.npy_intp* rank = places(ranks)  # of a closed contact's first unknown, or -1
        cdef Py_ssize_t i, j, k, block, other
        cdef int order = 0, one = 1, singular
        for k in range(self.count):
            rank[k] = order if data(A)[9 * k] > 0 else -1
            order += 3 * (rank[k] >= 0)
        for i in range(3 * self.count):
            data(step)[i] = -data(step)[i]
        if not order:
            return step
        cdef cnp.ndarray matrix = zeros(<Py_ssize_t>order * order), sides = empty(order)
        cdef cnp.ndarray pivots = empty_indices(order)
        cdef const double* a
        cdef const double* w
        cdef double entry
        for k in range(self.count):
            if rank[k] < 0:
                continue
            for i in range(3):
                a = data(A) + 9 * k + 3 * i
                data(sides)[rank[k] + i] = data(step)[3 * k + i]
                for block in range(places(self.starts)[k], places(self.starts)[k + 1]):
                    w, other = data(self.blocks) + 9 * block, places(self.neighbours)[block]
                    for j in range(3):
                        entry = a[0] * w[j] + a[1] * w[3 + j] + a[2] * w[6 + j]
                        if other == k:
                            entry += data(B)[9 * k + 3 * i + j]
                        if rank[other] < 0:
                            data(sides)[rank[k] + i] -= entry * data(step)[3 * other + j]
                        else:
                            data(matrix)[(rank[other] + j) * order + rank[k] + i] = entry
        dgetrf(&order, &order, data(matrix), &order, <int*>places(pivots), &singular)
        if singular:
            raise LinAlgError("the system is singular")
        dgetrs("N", &order, &one, data(matrix), &order, <int*>places(pivots), data(sides), &order,
               &singular)
        for k in range(self.count):
            if rank[k] >= 0:
                for i in range(3):
                    data(step)[3 * k + i] = data(sides)[rank[k] + i]
        return step
