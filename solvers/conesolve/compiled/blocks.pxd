# The formulas of conesolve.cones for one second-order cone of `size` entries.

from libc.math cimport exp, expm1, fabs, log1p, sqrt

from conesolve.compiled.arrays cimport dot, larger


# A smoothing at two spectral values: its mean, its two slopes and its divided difference.
cdef struct Smoothed:
    double head
    double lower
    double upper
    double rest


cdef inline double tail_norm(const double* point, Py_ssize_t size) noexcept nogil:
    return sqrt(dot(point + 1, point + 1, size - 1))


cdef inline Smoothed square_root(double lower, double upper, double mu) noexcept nogil:
    cdef double square = 4 * mu * mu
    cdef double low_root = sqrt(lower * lower + square), up_root = sqrt(upper * upper + square)
    cdef double low = 0.5 * ((lower + fabs(lower)) + square / (low_root + fabs(lower)))
    cdef double up = 0.5 * ((upper + fabs(upper)) + square / (up_root + fabs(upper)))
    return Smoothed(
        0.5 * (low + up), low / low_root, up / up_root, (low + up) / (low_root + up_root)
    )


cdef inline Smoothed softplus(double lower, double upper, double mu) noexcept nogil:
    cdef double a = lower / mu, b = upper / mu, rise
    cdef double decay_a = exp(-fabs(a)), decay_b = exp(-fabs(b))
    cdef double slope_a = (1 if a > 0 else decay_a) / (1 + decay_a)
    cdef double slope_b = (1 if b > 0 else decay_b) / (1 + decay_b)
    cdef double kink_a = larger(a, 0), kink_b = larger(b, 0), width = larger(b - a, 1e-17)
    cdef double excess_a = log1p(decay_a), excess_b = log1p(decay_b)
    if width < 1:
        rise = log1p(slope_a * expm1(width))
    else:
        rise = (kink_b - kink_a) + (excess_b - excess_a)
    return Smoothed(
        0.5 * mu * ((kink_a + excess_a) + (kink_b + excess_b)), slope_a, slope_b, rise / width
    )


cdef inline void compose(
    double head, const double* point, double factor, double* out, Py_ssize_t size
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(1, size):
        out[i] = factor * point[i]
    out[0] = head


cdef inline void project_block(const double* point, double* out, Py_ssize_t size) noexcept nogil:
    cdef double norm = tail_norm(point, size)
    cdef double lower = point[0] - norm, upper = point[0] + norm
    cdef double head = 0.25 * ((lower + fabs(lower)) + (upper + fabs(upper)))
    compose(head, point, 2 * head / (fabs(lower) + fabs(upper) + 1e-150), out, size)


cdef inline void apply_block(
    const double* axis,
    double lower,
    double upper,
    double rest,
    const double* vector,
    double* out,
    Py_ssize_t size,
) noexcept nogil:
    """Multiply by the operator with these eigenvalues. `out` may be `vector`."""
    cdef Py_ssize_t i
    if size == 1:
        out[0] = rest * vector[0]
        return
    cdef double along = dot(vector + 1, axis + 1, size - 1)
    lower, upper = lower * (vector[0] - along), upper * (vector[0] + along)
    along = 0.5 * (upper - lower) - rest * along
    for i in range(1, size):
        out[i] = rest * vector[i] + along * axis[i]
    out[0] = 0.5 * (lower + upper)
