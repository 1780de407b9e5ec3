"""Writes the binary fixtures beside this file with NumPy and netCDF4, which the tests themselves do not need."""
import os

import numpy as np

os.chdir(os.path.dirname(os.path.abspath(__file__)))

counts = np.arange(24).reshape(2, 4, 3)
for name, dtype in dict(f8="<f8", f4_big=">f4", f2="<f2", i1="i1", i2_big=">i2", i4="<i4", i8_big=">i8").items():
    np.save(f"{name}.npy", (counts - 5).astype(dtype))
np.save("fortran.npy", np.asfortranarray(counts - 5.0))
with open("version3.npy", "wb") as file:
    np.lib.format.write_array(file, counts - 5.0, version=(3, 0))
np.save("u2.npy", np.array([0, 40000, 65535], "<u2"))
np.save("complex.npy", np.zeros(2, complex))
np.save("records.npy", np.zeros(2, [("a", "f8"), ("b", "i4")]))
