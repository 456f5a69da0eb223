"""Work in other processes, on this machine or through Dask."""
