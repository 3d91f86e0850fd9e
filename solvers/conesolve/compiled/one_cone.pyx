"""The twin of conesolve.complementarity.newton_systems.one_cone."""

cimport cython
cimport numpy as cnp
from libc.math cimport NAN, isnan, sqrt
from libc.string cimport memcpy
from scipy.linalg.cython_blas cimport dgemv, dsymv, dsyrk, dtrsv
from scipy.linalg.cython_lapack cimport dpotrf

from conesolve.compiled.arrays cimport add, data, dot, doubles, empty, larger, zeros

from numpy.linalg import LinAlgError

cnp.import_array()

cdef int ROWS_PER_STEP = 25, FEWEST_STEPS = 5
cdef double ACCURATE = 1e-9, NEGLIGIBLE = 1e-30, AHEAD = 1e-3


@cython.final
@cython.auto_pickle(False)
cdef class OneCone:
    """Sides and solutions have m + 2 entries: those of the rows, then the border's two."""

    cdef int m, n, budget, spent
    cdef double gram_norm, factored_shift, shift, weight
    cdef double scale  # the nearby system's factor is the identity over this, or L if this is 0
    cdef double[3] e
    cdef double[2] coupling
    cdef double[4] border
    cdef cnp.ndarray A, axis, gram, L, memory
    cdef double* columns
    cdef double* halves
    cdef double* sides
    cdef double* found
    cdef double* residual
    cdef double* preconditioned
    cdef double* direction
    cdef double* nearby_image
    cdef double* image

    def __init__(self, A):
        self.m, self.n = A.shape
        if self.m < 1 or self.n < 1:
            raise ValueError("A must not be empty")
        cdef Py_ssize_t square = <Py_ssize_t>self.m * self.m, size = self.m + 2
        cdef double unit = 1, zero = 0
        self.A, self.gram, self.L = doubles(A), zeros(square), empty(square)
        dsyrk("L", "T", &self.m, &self.n, &unit, data(self.A), &self.n, &zero, data(self.gram),
              &self.m)
        self.gram_norm = sqrt(2 * dot(data(self.gram), data(self.gram), square))
        self.factored_shift, self.budget = NAN, self.m // ROWS_PER_STEP
        self.memory = zeros(11 * size)
        self.columns = data(self.memory)
        self.halves, self.sides = self.columns + 2 * size, self.columns + 4 * size
        self.found, self.residual = self.sides + size, self.sides + 2 * size
        self.preconditioned, self.direction = self.sides + 3 * size, self.sides + 4 * size
        self.nearby_image, self.image = self.sides + 5 * size, self.sides + 6 * size

    def inverse(self, E, D):
        cdef cnp.ndarray e = doubles(E.eigenvalues, 3), d = doubles(D.eigenvalues, 3)
        cdef double eps = E.free, head
        cdef Py_ssize_t i
        self.axis = doubles(D.axes, self.n)
        memcpy(self.e, data(e), 3 * sizeof(double))
        self.weight = larger(data(d)[2] / self.e[2], NEGLIGIBLE * eps)
        self.shift = eps / self.weight
        self.times("T", data(self.axis), self.image)
        for i in range(self.m):
            head = data(self.A)[i * self.n]
            self.columns[i], self.columns[self.m + i] = head - self.image[i], head + self.image[i]
        for i in range(2):
            self.coupling[i] = 0.5 * (data(d)[i] / self.weight - self.e[i])
        return self.solve

    def solve(self, rhs):
        if self.axis is None:
            raise ValueError("inverse must be called first")
        cdef Py_ssize_t i, m = self.m, n = self.n
        cdef cnp.ndarray given = doubles(rhs, n + m), step = empty(n + m), image = empty(n + m)
        cdef double* r = data(given)
        cdef double* dx = data(step)
        cdef double* axis = data(self.axis)
        cdef double* pulled = data(image)
        cdef double axial = dot(r, axis, n)
        for i in range(n):
            dx[i] = (r[i] - axial * axis[i]) / self.e[2]
        dx[0] = 0
        self.times("T", dx, self.sides)
        for i in range(m):
            self.sides[i] = r[n + i] - self.sides[i]
        self.sides[m], self.sides[m + 1] = 0.5 * (r[0] - axial), 0.5 * (r[0] + axial)
        self.reduced()
        cdef double lower = self.found[m], upper = self.found[m + 1]
        for i in range(m):
            dx[n + i] = self.found[i] / self.weight
        self.times("N", dx + n, pulled)
        for i in range(n):
            dx[i] += self.weight * pulled[i] + (upper - lower) * axis[i]
            pulled[i] = -pulled[i]
        dx[0] += lower + upper
        self.times("T", dx, pulled + n)
        return step, image

    cdef void times(self, char* form, double* vector, double* out) noexcept:
        """Multiply by A for "T", and by A' for "N": BLAS sees the transpose."""
        cdef int one = 1
        cdef double unit = 1, zero = 0
        dgemv(form, &self.n, &self.m, &unit, data(self.A), &self.n, vector, &one, &zero, out, &one)

    cdef int reduced(self) except -1:
        """Turn `sides` into `found`."""
        if self.budget >= FEWEST_STEPS and self.shift > self.gram_norm:
            self.bordered(1 / sqrt(self.shift))
            if self.iterate():
                return 0
        elif self.budget >= FEWEST_STEPS and self.spent < self.budget:
            if isnan(self.factored_shift):
                self.factor(AHEAD * self.shift)
            self.bordered(0)
            if self.iterate():
                return 0
        if self.shift != self.factored_shift:
            self.factor(self.shift)
        self.bordered(0)
        self.nearby(self.sides, self.found)
        return 0

    cdef int factor(self, double shift) except -1:
        cdef Py_ssize_t i, m = self.m
        cdef int failed
        memcpy(data(self.L), data(self.gram), m * m * sizeof(double))
        for i in range(m):
            data(self.L)[i * m + i] += shift
        self.factored_shift, self.spent = shift, 0
        dpotrf("L", &self.m, data(self.L), &self.m, &failed)
        if failed:
            raise LinAlgError("the system is not positive definite")
        return 0

    cdef void triangular(self, char* form, double* vector) noexcept:
        cdef int i, one = 1
        if self.scale == 0:
            dtrsv("L", form, "N", &self.m, data(self.L), &self.m, vector, &one)
            return
        for i in range(self.m):
            vector[i] *= self.scale

    cdef void bordered(self, double scale) noexcept:
        cdef Py_ssize_t m = self.m
        cdef double* f1 = self.halves
        cdef double* f2 = self.halves + m
        self.scale = scale
        memcpy(f1, self.columns, 2 * m * sizeof(double))
        self.triangular("N", f1)
        self.triangular("N", f2)
        cdef double cross = dot(f1, f2, m), k1 = self.coupling[0], k2 = self.coupling[1]
        self.border[0], self.border[1] = self.e[0] + k1 * dot(f1, f1, m), k1 * cross
        self.border[2], self.border[3] = k2 * cross, self.e[1] + k2 * dot(f2, f2, m)

    cdef void nearby(self, const double* sides, double* out) noexcept:
        cdef Py_ssize_t m = self.m
        cdef double* b = self.border
        memcpy(out, sides, m * sizeof(double))
        self.triangular("N", out)
        cdef double r1 = sides[m] + self.coupling[0] * dot(self.halves, out, m)
        cdef double r2 = sides[m + 1] + self.coupling[1] * dot(self.halves + m, out, m)
        cdef double determinant = b[0] * b[3] - b[1] * b[2]
        out[m] = (b[3] * r1 - b[1] * r2) / determinant
        out[m + 1] = (b[0] * r2 - b[2] * r1) / determinant
        add(-out[m], self.halves, out, m)
        add(-out[m + 1], self.halves + m, out, m)
        self.triangular("T", out)

    cdef void difference(self, double sign, double* vector, double* out) noexcept:
        cdef int i, one = 1
        cdef double zero = 0
        if self.scale != 0:
            dsymv("L", &self.m, &sign, data(self.gram), &self.m, vector, &one, &zero, out, &one)
            return
        for i in range(self.m):
            out[i] = sign * (self.shift - self.factored_shift) * vector[i]

    cdef bint iterate(self) noexcept:
        cdef Py_ssize_t i, m = self.m
        cdef int step
        cdef double enough = ACCURATE * ACCURATE * dot(self.sides, self.sides, m)
        cdef double before = 1, product, keep, share
        self.nearby(self.sides, self.found)
        self.difference(-1, self.found, self.residual)
        for i in range(m + 2):
            self.direction[i] = self.nearby_image[i] = 0
        for step in range(self.budget):
            if dot(self.residual, self.residual, m) <= enough:
                self.spent += max(0, step - FEWEST_STEPS)
                return True
            self.nearby(self.residual, self.preconditioned)
            product = dot(self.residual, self.preconditioned, m)
            keep, before = product / before, product
            for i in range(m + 2):
                self.direction[i] = self.preconditioned[i] + keep * self.direction[i]
                self.nearby_image[i] = self.residual[i] + keep * self.nearby_image[i]
            self.difference(1, self.direction, self.image)
            add(1, self.nearby_image, self.image, m)
            share = product / dot(self.direction, self.image, m)
            add(share, self.direction, self.found, m + 2)
            add(-share, self.image, self.residual, m)
        return False
