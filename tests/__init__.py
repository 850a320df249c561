import os

# OpenBLAS's idle threads spin, at import and after each call, on cores that other tests need.
os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")
