# NumPy arrays as pointers. A typed memoryview would cost more per call than a small kernel's work.

cimport numpy as cnp
from libc.math cimport fabs


cdef inline cnp.ndarray doubles(object values, Py_ssize_t size=-1):
    """Return `values` as a C-ordered float array, which must have `size` entries if that is given."""
    cdef cnp.ndarray array
    if (
        cnp.PyArray_CheckExact(values)
        and cnp.PyArray_TYPE(<cnp.ndarray>values) == cnp.NPY_DOUBLE
        and cnp.PyArray_ISCARRAY_RO(<cnp.ndarray>values)
    ):
        array = <cnp.ndarray>values
    else:
        array = cnp.PyArray_FROM_OTF(values, cnp.NPY_DOUBLE, cnp.NPY_ARRAY_IN_ARRAY)
    if size >= 0 and cnp.PyArray_SIZE(array) != size:
        raise ValueError(f"expected {size} entries, but got {cnp.PyArray_SIZE(array)}")
    return array


cdef inline cnp.ndarray indices(object values):
    return cnp.PyArray_FROM_OTF(values, cnp.NPY_INTP, cnp.NPY_ARRAY_IN_ARRAY)


cdef inline double* data(cnp.ndarray array) noexcept:
    return <double*>cnp.PyArray_DATA(array)


cdef inline cnp.npy_intp* places(cnp.ndarray array) noexcept:
    return <cnp.npy_intp*>cnp.PyArray_DATA(array)


cdef inline Py_ssize_t length(cnp.ndarray array) noexcept:
    return cnp.PyArray_SIZE(array)


cdef inline cnp.ndarray empty(cnp.npy_intp size):
    return cnp.PyArray_EMPTY(1, &size, cnp.NPY_DOUBLE, 0)


cdef inline cnp.ndarray empty_indices(cnp.npy_intp size):
    return cnp.PyArray_EMPTY(1, &size, cnp.NPY_INTP, 0)


cdef inline cnp.ndarray zeros(cnp.npy_intp size):
    return cnp.PyArray_ZEROS(1, &size, cnp.NPY_DOUBLE, 0)


cdef inline cnp.ndarray empty_matrix(cnp.npy_intp rows, cnp.npy_intp columns):
    cdef cnp.npy_intp[2] shape = [rows, columns]
    return cnp.PyArray_EMPTY(2, shape, cnp.NPY_DOUBLE, 0)


cdef inline double dot(const double* a, const double* b, Py_ssize_t size) noexcept nogil:
    # Four sums, since the compiler may not reorder one.
    cdef double s0 = 0, s1 = 0, s2 = 0, s3 = 0
    cdef Py_ssize_t i = 0
    while i + 4 <= size:
        s0 += a[i] * b[i]
        s1 += a[i + 1] * b[i + 1]
        s2 += a[i + 2] * b[i + 2]
        s3 += a[i + 3] * b[i + 3]
        i += 4
    while i < size:
        s0 += a[i] * b[i]
        i += 1
    return (s0 + s1) + (s2 + s3)


cdef inline void add(double factor, const double* x, double* y, Py_ssize_t size) noexcept:
    cdef Py_ssize_t i
    for i in range(size):
        y[i] += factor * x[i]


cdef inline double larger(double a, double b) noexcept nogil:
    """Return the maximum, or NaN if either is, as NumPy does."""
    return a if a >= b or a != a else b


cdef inline double smaller(double a, double b) noexcept nogil:
    return a if a <= b or a != a else b


cdef inline double positive(double size) noexcept nogil:
    return size if size > 0 else 1


cdef inline double largest(const double* values, Py_ssize_t size) noexcept nogil:
    cdef double most = 0
    cdef Py_ssize_t i
    for i in range(size):
        most = larger(most, fabs(values[i]))
    return most
