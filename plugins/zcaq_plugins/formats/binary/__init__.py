"""MAT, NumPy and HDF5 files. Each is read into variables, within the limits on their sizes."""
