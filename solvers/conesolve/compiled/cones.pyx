"""Twins of the kernels in conesolve.cones, and of the two Newton methods' merit functions."""

cimport numpy as cnp
from libc.math cimport fabs

from conesolve.compiled.arrays cimport (
    data, dot, doubles, empty, empty_matrix, indices, larger, length, places
)
from conesolve.compiled.blocks cimport (
    Smoothed, apply_block, compose, project_block, softplus, square_root, tail_norm
)

cnp.import_array()

ctypedef Smoothed (*Smoothing)(double, double, double) noexcept nogil


cdef inline Smoothing named(str smoothing):
    return softplus if smoothing == "softplus" else square_root


cdef void smooth(
    cnp.ndarray sizes, const double* point, double mu, Smoothing smoothing, double* out
) noexcept:
    """Write P_mu(point) to `out`, which may be `point`."""
    cdef Py_ssize_t k, size
    cdef double norm
    cdef Smoothed at
    for k in range(length(sizes)):
        size = places(sizes)[k]
        norm = tail_norm(point, size)
        at = smoothing(point[0] - norm, point[0] + norm, mu)
        compose(at.head, point, at.rest, out, size)
        point += size
        out += size


def project(cone, point):
    cdef cnp.ndarray sizes = indices(cone.sizes), given = doubles(point, cone.dim)
    cdef cnp.ndarray nearest = empty(length(given))
    cdef Py_ssize_t k, head = 0
    for k in range(length(sizes)):
        project_block(data(given) + head, data(nearest) + head, places(sizes)[k])
        head += places(sizes)[k]
    return nearest


def violations(cone, point):
    cdef cnp.ndarray sizes = indices(cone.sizes), given = doubles(point, cone.dim)
    cdef cnp.ndarray found = empty(length(sizes))
    cdef const double* block = data(given)
    cdef Py_ssize_t k
    for k in range(length(sizes)):
        data(found)[k] = larger(tail_norm(block, places(sizes)[k]) - block[0], 0)
        block += places(sizes)[k]
    return found


def smoothed_projection(cone, point, double mu, str smoothing):
    cdef cnp.ndarray given = doubles(point, cone.dim), value = empty(length(given))
    smooth(indices(cone.sizes), data(given), mu, named(smoothing), data(value))
    return value


def smoothed_slopes(cone, point, double mu, str smoothing):
    cdef cnp.ndarray sizes = indices(cone.sizes), given = doubles(point, cone.dim)
    cdef Py_ssize_t k, size, head = 0, count = length(sizes)
    cdef cnp.ndarray axes = empty(length(given))
    cdef cnp.ndarray slopes = empty_matrix(3, count), mirrored = empty_matrix(3, count)
    cdef double* v = data(given)
    cdef double* d = data(slopes)
    cdef double* c = data(mirrored)
    cdef double norm
    cdef Smoothed at
    cdef Smoothing smoothed = named(smoothing)
    for k in range(count):
        size = places(sizes)[k]
        norm = tail_norm(v + head, size)
        compose(0, v + head, 1 / (norm + 1e-150), data(axes) + head, size)
        at = smoothed(v[head] - norm, v[head] + norm, mu)
        d[k], d[count + k], d[2 * count + k] = at.lower, at.upper, at.rest
        at = smoothed(-(v[head] + norm), -(v[head] - norm), mu)
        c[k], c[count + k], c[2 * count + k] = at.upper, at.lower, at.rest
        head += size
    return axes, slopes, mirrored


def apply(operator, vectors):
    cone = operator.cone
    cdef cnp.ndarray sizes = indices(cone.sizes), given = doubles(vectors)
    cdef Py_ssize_t i, k, head, row, count = length(sizes), dim = cone.dim
    cdef cnp.ndarray axes = doubles(operator.axes, dim)
    cdef cnp.ndarray table = doubles(operator.eigenvalues, 3 * count)
    cdef Py_ssize_t width = given.shape[given.ndim - 1] if given.ndim else -1
    if width < dim:
        raise ValueError(f"expected at least {dim} entries, but got {width}")
    cdef cnp.ndarray product = cnp.PyArray_EMPTY(given.ndim, given.shape, cnp.NPY_DOUBLE, 0)
    cdef double* e = data(table)
    cdef double* v = data(given)
    cdef double* out = data(product)
    cdef double free = operator.free
    for row in range(length(given) // width if width else 0):
        head = 0
        for k in range(count):
            apply_block(
                data(axes) + head, e[k], e[count + k], e[2 * count + k],
                v + head, out + head, places(sizes)[k],
            )
            head += places(sizes)[k]
        for i in range(dim, width):
            out[i] = free * v[i]
        v += width
        out += width
    return product


def smoothed_residual(cone, point, double mu, str smoothing):
    cdef cnp.ndarray w = doubles(point.w), y = doubles(point.y, cone.dim)
    cdef Py_ssize_t i, n = length(y), size = length(w)
    cdef cnp.ndarray value = doubles(point.value, max(size, n))
    cdef cnp.ndarray first = empty(n), second = empty(size)
    cdef double* f = data(first)
    cdef double* s = data(second)
    for i in range(size):
        s[i] = data(value)[i] + mu * data(w)[i]
    for i in range(n):
        f[i] = data(w)[i] - data(y)[i]
        s[i] -= data(y)[i]
    smooth(indices(cone.sizes), f, mu, named(smoothing), f)
    for i in range(n):
        f[i] = data(w)[i] - f[i]
    return first, second, dot(f, f, n) + dot(s, s, size)


def path_distance(cone, x_given, y_given, balance_given, double mu):
    cdef cnp.ndarray sizes = indices(cone.sizes), x = doubles(x_given, cone.dim)
    cdef cnp.ndarray y = doubles(y_given, length(x)), balance = doubles(balance_given, length(x))
    cdef cnp.ndarray near = empty(length(x))
    cdef double* b = data(balance)
    cdef double most = 0
    cdef Py_ssize_t i
    for i in range(length(x)):
        data(near)[i] = data(x)[i] / b[i] - b[i] * data(y)[i]
    smooth(sizes, data(near), mu, square_root, data(near))
    for i in range(length(x)):
        most = larger(most, fabs(data(x)[i] / b[i] - data(near)[i]))
    return most
