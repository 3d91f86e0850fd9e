# The rows of a matrix that is a dense array or a CSR array.

cimport numpy as cnp

from conesolve.compiled.arrays cimport data, doubles, indices, length, places


# `starts` and `columns` are NULL for a dense matrix.
cdef struct Rows:
    const double* values
    const cnp.npy_intp* starts
    const cnp.npy_intp* columns
    Py_ssize_t width


cdef struct Row:
    const double* values
    const cnp.npy_intp* columns
    Py_ssize_t size


cdef inline Rows rows_of(object matrix, Py_ssize_t height, Py_ssize_t width, list kept) except *:
    """Point into a matrix of that shape. The pointers hold for as long as `kept` is kept."""
    cdef cnp.ndarray values, starts, columns
    if matrix.shape != (height, width):
        raise ValueError(f"expected shape {(height, width)}, but got {matrix.shape}")
    if cnp.PyArray_Check(matrix):
        values = doubles(matrix)
        kept.append(values)
        return Rows(data(values), NULL, NULL, width)
    matrix = matrix.tocsr()
    starts, columns = indices(matrix.indptr), indices(matrix.indices)
    values = doubles(matrix.data, length(columns))
    kept.append((values, starts, columns))
    return Rows(data(values), places(starts), places(columns), width)


cdef inline Row row_of(const Rows* matrix, Py_ssize_t i) noexcept:
    if matrix.starts == NULL:
        return Row(matrix.values + i * matrix.width, NULL, matrix.width)
    cdef Py_ssize_t first = matrix.starts[i]
    return Row(matrix.values + first, matrix.columns + first, matrix.starts[i + 1] - first)


cdef inline Py_ssize_t column(const Row* row, Py_ssize_t at) noexcept:
    return at if row.columns == NULL else row.columns[at]
