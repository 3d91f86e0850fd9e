"""Twins of the maximum norm, the density and the equilibration of a matrix."""

cimport numpy as cnp
from libc.math cimport INFINITY, fabs

from conesolve.compiled.arrays cimport (
    data, dot, doubles, indices, larger, length, places, zeros
)

import numpy as np

cnp.import_array()


def largest(values, weights=1.0):
    cdef cnp.ndarray entries = doubles(values), factors = doubles(weights)
    cdef Py_ssize_t i, stride = cnp.PyArray_NDIM(factors) > 0
    cdef double most = 0
    if stride:
        doubles(factors, length(entries))
    for i in range(length(entries)):
        most = larger(most, fabs(data(entries)[i] * data(factors)[i * stride]))
    return most


def density(matrix):
    if not cnp.PyArray_Check(matrix):
        return matrix.nnz / max(1, matrix.shape[0] * matrix.shape[1])
    cdef cnp.ndarray entries = doubles(matrix.T if cnp.PyArray_IS_F_CONTIGUOUS(matrix) else matrix)
    cdef Py_ssize_t i, count = 0
    cdef const double* values = data(entries)
    for i in range(length(entries)):
        count += values[i] != 0
    return <double>count / max(1, length(entries))


cdef inline double top(double a, double b) noexcept:
    return a if a > b else b


# These two take each run of entries in one row together, so that its total stays in a register.
cdef void sparse_sums(
    const double* logs, const cnp.npy_intp* i, const cnp.npy_intp* j, Py_ssize_t count,
    const double* z, bint with_logs, double* found
) noexcept:
    cdef Py_ssize_t row, k = 0
    cdef double entry, own, total
    while k < count:
        row, own, total = i[k], z[i[k]], 0
        while k < count and i[k] == row:
            if logs[k] > -INFINITY:
                entry = own + z[j[k]] + (logs[k] if with_logs else 0)
                total += entry
                found[j[k]] += entry
            k += 1
        found[row] += total


cdef void sparse_maxima(
    const double* logs, const cnp.npy_intp* i, const cnp.npy_intp* j, Py_ssize_t count,
    const double* z, double* found
) noexcept:
    cdef Py_ssize_t row, k = 0
    cdef double own, best
    while k < count:
        row, own, best = i[k], z[i[k]], -INFINITY
        while k < count and i[k] == row:
            best, found[j[k]] = top(best, logs[k] + z[j[k]]), top(found[j[k]], logs[k] + own)
            k += 1
        found[row] = top(found[row], best)


cdef class Block:
    # The logarithms of a block. A dense row with no hole is summed without looking at its entries.
    cdef cnp.ndarray logs, i, j, holes
    cdef Py_ssize_t first_row, first_column, height, width

    def __init__(self, values, i, j):
        cdef Py_ssize_t k, row
        cdef double holes
        cdef double* logs
        self.logs = doubles(np.abs(values))
        np.log2(self.logs, self.logs)
        self.height, self.width = values.shape if values.ndim == 2 else (1, values.size)
        self.holes = zeros(self.height)
        for row in range(self.height):
            logs, holes = data(self.logs) + row * self.width, 0
            if not fabs(dot(logs, logs, self.width)) < INFINITY:
                for k in range(self.width):
                    if not fabs(logs[k]) < INFINITY:
                        logs[k], holes = -INFINITY, holes + 1
            data(self.holes)[row] = holes
        if values.ndim == 2:
            self.first_row, self.first_column = i, j
        else:
            self.i, self.j = indices(i), indices(j)

    cdef void add_sums(self, const double* z, bint with_logs, double* found) noexcept:
        cdef Py_ssize_t k, row, full = 0
        cdef const double* logs = data(self.logs)
        cdef const double* across = z + self.first_column
        cdef double entry, own, total, across_sum = 0, full_sum = 0
        cdef double* columns = found + self.first_column
        if self.i is not None:
            sparse_sums(logs, places(self.i), places(self.j), self.width, z, with_logs, found)
            return
        for k in range(self.width):
            across_sum += across[k]
        for row in range(self.height):
            logs, own, total = data(self.logs) + row * self.width, z[self.first_row + row], 0
            if with_logs or data(self.holes)[row]:
                for k in range(self.width):
                    if logs[k] > -INFINITY:
                        entry = own + across[k] + with_logs * logs[k]
                        total, columns[k] = total + entry, columns[k] + entry
            else:
                total, full, full_sum = self.width * own + across_sum, full + 1, full_sum + own
            found[self.first_row + row] += total
        for k in range(self.width):
            columns[k] += full * across[k] + full_sum

    cdef void raise_maxima(self, const double* z, double* found) noexcept:
        # Of L_ij + z_j, without the row's own z_i.
        cdef Py_ssize_t k, row
        cdef const double* logs = data(self.logs)
        cdef const double* across = z + self.first_column
        cdef double own, even, odd
        cdef double* columns = found + self.first_column
        if self.i is not None:
            sparse_maxima(logs, places(self.i), places(self.j), self.width, z, found)
            return
        for row in range(self.height if self.width else 0):
            logs, own = data(self.logs) + row * self.width, z[self.first_row + row]
            even = odd = logs[self.width - 1] + across[self.width - 1]
            for k in range(self.width):
                columns[k] = top(columns[k], logs[k] + own)
            for k in range(0, self.width - 1, 2):
                even, odd = top(even, logs[k] + across[k]), top(odd, logs[k + 1] + across[k + 1])
            found[self.first_row + row] = top(found[self.first_row + row], top(even, odd))


cdef cnp.ndarray per_row(cnp.ndarray p, cnp.ndarray pairs):
    cdef Py_ssize_t i, size = length(pairs) // 2
    cdef cnp.ndarray z = zeros(size)
    for i in range(size):
        data(z)[i] = (data(p)[places(pairs)[i]] + data(p)[places(pairs)[size + i]]) / 2
    return z


cdef cnp.ndarray sums(list blocks, cnp.ndarray p, cnp.ndarray pairs, bint with_logs):
    cdef Py_ssize_t i, size = length(pairs) // 2
    cdef cnp.ndarray z = per_row(p, pairs), rows = zeros(size), found = zeros(length(p))
    for block in blocks:
        (<Block>block).add_sums(data(z), with_logs, data(rows))
    for i in range(2 * size):
        data(found)[places(pairs)[i]] += data(rows)[i if i < size else i - size] / 2
    return found


def log_factors(given, given_pairs, int sweeps, int steps, double accuracy):
    cdef list blocks = [Block(*block) for block in given]
    cdef cnp.ndarray pairs = indices(given_pairs), image, z, rows
    cdef Py_ssize_t i, k, size = length(pairs) // 2, count = pairs.max() + 1
    cdef cnp.ndarray p = zeros(count), direction = zeros(count), mean = zeros(count)
    cdef cnp.ndarray diagonal = sums(blocks, p + 0.5, pairs, False)
    cdef cnp.ndarray residual = -sums(blocks, p, pairs, True)
    cdef double before = 1, now, step
    for _ in range(steps):
        for k in range(count):
            data(mean)[k] = data(residual)[k] / top(data(diagonal)[k], 0.5)
        if largest(mean) <= accuracy:
            break
        now = dot(data(residual), data(mean), count)
        for k in range(count):
            data(direction)[k] = data(mean)[k] + data(direction)[k] * (now / before)
        image, before = sums(blocks, direction, pairs, False), now
        step = now / dot(data(direction), data(image), count)
        for k in range(count):
            data(p)[k] += step * data(direction)[k]
            data(residual)[k] -= step * data(image)[k]
    for _ in range(sweeps):
        z, rows = per_row(p, pairs), zeros(size)
        rows.fill(-INFINITY)
        mean.fill(-INFINITY)
        for block in blocks:
            (<Block>block).raise_maxima(data(z), data(rows))
        for i in range(2 * size):
            k = i if i < size else i - size
            now = data(rows)[k] + data(z)[k]
            data(mean)[places(pairs)[i]] = top(data(mean)[places(pairs)[i]], now)
        for k in range(count):
            data(mean)[k] = 0 if data(mean)[k] == -INFINITY else data(mean)[k]
        if largest(mean) <= accuracy:
            break
        for k in range(count):
            data(p)[k] -= data(mean)[k] / 2
    return p
