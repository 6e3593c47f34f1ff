"""numba on plain arrays, with no checks and no I/O.

Kernels release the GIL. They are spread over threads from Python, with `threads.map_chunks`.
"""
